"""Running a drill, and reviewing it."""
