"""Members, air, roll calls and distress calls."""
