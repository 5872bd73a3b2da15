"""The panels of resource requests, their possible sources, and the resource catalogue."""
