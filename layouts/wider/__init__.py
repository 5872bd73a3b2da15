"""Beyond the scene: damage cases, lists and imports, quick reports, and drills."""
