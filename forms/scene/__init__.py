"""What is on the ground: the map, crews inside, alarms, casualties and photos."""
