"""One module per form or panel."""
