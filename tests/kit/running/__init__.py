"""Real processes, and the ways of reaching them."""
