"""Builds each document as a `Paper`. `dashboard/exchange` turns papers into files."""
