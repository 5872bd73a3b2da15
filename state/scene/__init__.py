"""What is on the ground. Importing this package declares its commands."""

from state.scene import alarms, casualties, crews, duplicates, map, photos

__all__ = ["alarms", "casualties", "crews", "duplicates", "map", "photos"]
