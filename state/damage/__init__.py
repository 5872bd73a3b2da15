"""Damage cases, the lists that a post is handed, and patrols."""
