"""What the server does unasked: calling the EOC, and fetching alerts."""
