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
    known, element = frozenset(blank["_prop_names"]), name.lower()

    def make(children: Any = None, **props: Any) -> Component:
        given = {}
        for prop, value in props.items():
            if prop not in known and not prop.startswith(_WILDCARDS):
                raise TypeError(f"html.{name} has no prop {prop}")
            if value is not None:
                given[prop] = value
        made = object.__new__(kind)
        # `to_tree` takes the head as it is, and need not sort props from Dash's other attributes.
        made.__dict__ = {**blank, "children": children, **props, "_head": (element, given)}
        return made

    globals()[name] = make
    return make
