"""What recorded sessions come to: counts, estimates and comparisons."""
