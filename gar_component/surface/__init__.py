"""What lies on the soil and holds water before it arrives."""
