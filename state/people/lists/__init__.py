"""Imports and exports the roll and the hospitals' lists."""
