"""Resources, from the catalogue to their release."""
