"""What passes between posts, staging bases and the city EOC."""
