"""Dash's HTML components, typed so that mypy rejects a misspelt element, prop or value.

They are made without Dash's constructors. Those prepare an error message for every prop in case it
is wrong, which was most of the time that a drawing took.
To use another element or prop, add it here.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol, TypedDict, Unpack

import dash
from dash.development.base_component import Component

from layouts.kit.components import Child

_WILDCARDS = ("data-", "aria-")


class Props(TypedDict, total=False):
    """The props that an element accepts as keywords.

    The names of `data-` and `aria-` props cannot be keywords, so `components.attributes` gives
    those.
    """

    action: str
    alt: str
    className: str | None
    colSpan: int
    disable_n_clicks: bool
    encType: str
    hidden: bool | None
    href: str
    id: str
    method: str
    name: str
    open: bool
    role: str | None
    rowSpan: int
    scope: str
    src: str
    style: Mapping[str, str | int]
    tabIndex: int
    title: str
    type: str
    value: str


class Element(Protocol):
    def __call__(
        self, children: Child | int | Sequence[Child | int] = None, **props: Unpack[Props]
    ) -> Component: ...


@cache
def element(name: str) -> Element:
    """Returns the function that makes `dash.html`'s component of this name."""
    kind: type[Component] = getattr(dash.html, name)
    blank = vars(kind())
    known, tag = frozenset(blank["_prop_names"]), name.lower()

    def make(children: Any = None, **props: Any) -> Component:
        given = {}
        for prop, value in props.items():
            if prop not in known and not prop.startswith(_WILDCARDS):
                raise TypeError(f"html.{name} has no prop {prop}")
            if value is not None:
                given[prop] = value
        made = object.__new__(kind)
        # `_head` holds the tag and props ready-made, so that `to_tree` need not separate the props
        # from Dash's other attributes.
        made.__dict__ = {**blank, "children": children, **props, "_head": (tag, given)}
        return made

    return make


A = element("A")
Article = element("Article")
B = element("B")
Button = element("Button")
Col = element("Col")
Colgroup = element("Colgroup")
Datalist = element("Datalist")
Dd = element("Dd")
Del = element("Del")
Details = element("Details")
Dialog = element("Dialog")
Div = element("Div")
Dl = element("Dl")
Dt = element("Dt")
Em = element("Em")
Form = element("Form")
H1 = element("H1")
H2 = element("H2")
H3 = element("H3")
H4 = element("H4")
Header = element("Header")
Hr = element("Hr")
I = element("I")
Img = element("Img")
Kbd = element("Kbd")
Label = element("Label")
Li = element("Li")
Main = element("Main")
Nav = element("Nav")
Ol = element("Ol")
Option = element("Option")
Output = element("Output")
P = element("P")
Pre = element("Pre")
Progress = element("Progress")
Section = element("Section")
Select = element("Select")
Small = element("Small")
Span = element("Span")
Summary = element("Summary")
Table = element("Table")
Tbody = element("Tbody")
Td = element("Td")
Th = element("Th")
Thead = element("Thead")
Time = element("Time")
Tr = element("Tr")
Ul = element("Ul")

if not TYPE_CHECKING:  # See forms/released.py.

    def __getattr__(name):
        if not name[0].isupper():
            raise AttributeError(name)
        return element(name)
