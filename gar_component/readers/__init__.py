"""Users' files and frames: weather, maps and observations."""
