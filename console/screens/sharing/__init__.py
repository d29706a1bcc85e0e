"""The dialogs that export sessions, and write a report on them."""
