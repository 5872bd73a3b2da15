"""Pure functions from an incident to Dash components: panels and pages."""

import forms.released  # noqa: F401 (it lets released modules be imported by their old names)
