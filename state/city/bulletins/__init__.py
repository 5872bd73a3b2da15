"""Bulletins, which tell the EOC what has happened at a station."""
