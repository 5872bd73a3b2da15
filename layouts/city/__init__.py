"""The EOC view, the link, teams and alerts."""
