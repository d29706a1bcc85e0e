"""Sessions as one HTML page."""
