"""The nine forms as the regulation prints them, and as spreadsheets. Each form has a module."""
