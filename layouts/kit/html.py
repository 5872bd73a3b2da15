"""Dash's own HTML components, made without their constructors.

Those word an error message for every prop in case it is wrong, which was most of a drawing's time.
"""

from collections.abc import Callable
from typing import Any

import dash
from dash.development.base_component import Component

_WILDCARDS = ("data-", "aria-")


def __getattr__(name: str) -> Callable[..., Component]:
    """`html.Div(children, **props)`, and so on for each of `dash.html`."""
    if not name[0].isupper():
        raise AttributeError(name)
    kind: type[Component] = getattr(dash.html, name)
    blank = vars(kind())
    known = frozenset(blank["_prop_names"])

    def make(children: Any = None, **props: Any) -> Component:
        for prop in props:
            if prop not in known and not prop.startswith(_WILDCARDS):
                raise TypeError(f"html.{name} has no prop {prop}")
        made = object.__new__(kind)
        made.__dict__ = {**blank, "children": children, **props}
        return made

    globals()[name] = make
    return make
