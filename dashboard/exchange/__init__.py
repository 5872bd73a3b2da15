"""Readers and writers of the file formats that the post imports and exports."""
