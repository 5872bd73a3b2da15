"""Resources, from request to release."""
