"""What every part leans on: units, checks, limits, whole files, compiling and threads."""
