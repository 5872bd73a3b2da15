"""The panels of what is on the ground: the map, crews, alarms, casualties and photos."""
