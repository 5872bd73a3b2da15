"""Monitoring points and their readings."""
