"""The API's routes beyond commands, events and forms."""
