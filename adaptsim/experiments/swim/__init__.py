"""`swim`: cells that steer by their receptors."""
