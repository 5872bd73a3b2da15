"""Writes XML as strings, because building a long log's cells as objects takes minutes."""

import re
from xml.sax.saxutils import escape, quoteattr

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def printable(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def escaped(text: str) -> str:
    return escape(printable(text))


def tag(name: str, /, *inside: str, **attributes: object) -> str:
    """Returns an XML element as a string. `inside` must be XML already, and is not escaped.

    The keyword `fo__font_size` becomes the attribute `fo:font-size`. An attribute whose value is
    None is left out.
    """
    written = "".join(
        f" {key.replace('__', ':').replace('_', '-')}={_quoted(value)}"
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{''.join(inside)}</{name}>"


def _quoted(value: object) -> str:
    return quoteattr(f"{value:.2f}" if isinstance(value, float) else str(value))
