"""The physics of the air: reference ET, the sun, storms, and made-up weather."""
