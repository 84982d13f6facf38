"""The one step that every way in goes through, with its inputs, outputs and checkpoints."""
