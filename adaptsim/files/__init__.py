"""What users save and open: setups, lessons, results and tables."""
