"""Drives Chromium, WebKit and Firefox through one small interface."""
