"""Requests, their sources, and the catalogue."""
