"""The drill page: its scenario, its injects and its scores."""
