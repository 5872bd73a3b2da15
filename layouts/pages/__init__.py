"""Whole screens, assembled from panels."""
