"""The component inside other models. Each module needs the extra of its name."""
