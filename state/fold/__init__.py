"""The parts of the fold in state/incident.py: indexes, caches, snapshots, references, privacy."""
