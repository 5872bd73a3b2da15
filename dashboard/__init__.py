"""The outside edge: app factory, command line, sign-in, API and socket fan-out."""
