"""Reads untrusted files in child processes, so that a big or broken file cannot hurt the server."""
