"""The Dash components of our own. Their browser side is assets/scripts/page/regions.js."""

from typing import Any

from dash.development.base_component import Component

Child = Component | str | None


class _Ours(Component):
    _namespace = "command_post"
    _children_props: list[str] = []  # noqa: RUF012 (Dash declares these on instances)
    _base_nodes: list[str] = ["children"]  # noqa: RUF012

    def __init__(self, **props: Any) -> None:
        self._prop_names = list(props)
        self._valid_wildcard_attributes = []
        self.available_properties = self._prop_names
        self.available_wildcard_properties: list[str] = []
        # The props are set afterwards. If they were passed to Dash's constructor, it would try to
        # import a package called command_post for each of them.
        super().__init__()  # type: ignore[no-untyped-call]
        vars(self).update(props)


class Region(_Ours):
    """An element whose children are pushed by the server."""

    _type = "Region"


class Drawing(_Ours):
    """A tree of elements that React draws directly, bypassing Dash's renderer.

    Its `children` are the few elements that callbacks fill, which the tree refers to by id.
    """

    _type = "Drawing"


class Input(_Ours):
    """A bare, uncontrolled <input>, so that nothing re-renders it during IME composition."""

    _type = "Input"


class Boot(_Ours):
    """Hands the page's settings to the scripts."""

    _type = "Boot"


def attributes(**values: object) -> dict[str, Any]:
    """Returns keyword arguments as HTML attributes, so that `data_until` becomes `data-until`.

    An argument whose value is None is left out.
    """
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}
