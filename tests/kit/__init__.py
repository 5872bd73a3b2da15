"""Shared test equipment, which sets up and tears down real parts of the product."""
