"""What is asked of a fit: forecasts, sources, stability and the check."""
