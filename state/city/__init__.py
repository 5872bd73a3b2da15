"""Posts, staging bases and the EOC, and what passes between them."""
