"""Sessions that the model operator plays."""
