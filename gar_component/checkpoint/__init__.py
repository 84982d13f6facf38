"""A run as named arrays, and those in a file. docs/restarts.md describes the format."""
