"""Sessions as CSV tables and BIDS datasets."""
