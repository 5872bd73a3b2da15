"""What is on the ground: the map, crews, alarms, casualties and photos."""
