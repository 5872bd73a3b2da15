"""Commands, events, the fold, the store, the bell and the cache. No Dash or Flask."""

import forms.released  # noqa: F401 (it lets released modules be imported by their old names)
