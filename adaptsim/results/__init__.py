"""What experiments return: numbers with uncertainties, and the one `Result` that prints, plots and saves."""
