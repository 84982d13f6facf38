"""ET, runoff and water yield against measurements, for docs/fluxes.md."""
