"""The risk as it is learned from a session's events."""
