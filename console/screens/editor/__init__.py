"""Designing a scenario or a study, in forms or as text."""
