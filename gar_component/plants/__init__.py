"""How roots take water, in the form that every scheme shares."""
