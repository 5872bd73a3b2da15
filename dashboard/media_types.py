"""Makes the media types that Dash, Flask and odfdo guess the same on every computer."""

import mimetypes

# Python's own table lacks these, or differs between versions.
_OURS = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".map": "application/json",
    ".ttf": "font/ttf",
    ".webp": "image/webp",
    ".woff2": "font/woff2",
}


def overrule_the_system() -> None:
    """Puts Python's own table back over what it has read from the system.

    Any program may change the types in Windows's registry, and some map `.js` to text/plain. A
    browser refuses to run a script of that type.
    """
    built_in = mimetypes.MimeTypes().types_map[True]
    for suffix, media_type in (built_in | _OURS).items():
        mimetypes.add_type(media_type, suffix)
