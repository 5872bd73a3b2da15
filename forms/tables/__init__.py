"""Reading other people's tables into records. Files are opened in dashboard/exchange."""
