"""Tests that are written once and run in each browser engine."""
