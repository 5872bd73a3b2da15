"""The server's outgoing background work: calling the EOC, and fetching alerts."""
