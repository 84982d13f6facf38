"""Whole runs of a case on its weather, and their results."""
