"""What the tests share: real parts, set up and torn down."""
