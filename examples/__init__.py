"""The component in other people's models, each beside that model's own bucket."""
