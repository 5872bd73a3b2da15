"""The panels of the disaster scene: the map, crews, alarms, casualties and photos."""
