"""The board of gauges, its charts and the banner of a breach."""
