"""The outside edge: app factory, command line, sign-in, API and socket fan-out."""

import forms.released  # noqa: F401 (it lets released modules be imported by their old names)

__version__ = "0.2.0"
