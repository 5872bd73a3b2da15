"""Storage: the SQL database, which is the source of truth, and Redis, which is optional."""
