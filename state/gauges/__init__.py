"""Monitoring points: their commands, their series of readings and how each stands."""
