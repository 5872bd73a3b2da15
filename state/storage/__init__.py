"""SQL, which is the only truth, and Redis, which the post can do without."""
