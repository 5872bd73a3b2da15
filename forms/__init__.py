"""The regulation as typed data: forms, fields, groups, totals and cycle rules. No I/O."""

import forms.released  # noqa: F401 (it lets released modules be imported by their old names)
