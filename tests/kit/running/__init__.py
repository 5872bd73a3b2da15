"""Starts real processes for the tests, and connects to them."""
