"""Keeping an installation in order: backups, snapshots, health and logs."""
