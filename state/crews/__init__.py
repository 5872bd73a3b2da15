"""Keeping rescuers safe: who is inside by name, their air, their rest, and roll calls."""
