"""Keeping rescuers safe: their names, their air, their rest and the settings that govern them."""
