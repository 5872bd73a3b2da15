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
        # Given props, Dash would try to import a package called command_post for each of them.
        super().__init__()  # type: ignore[no-untyped-call]
        vars(self).update(props)


class Region(_Ours):
    """An element whose children are pushed by the server."""

    _type = "Region"


class Drawing(_Ours):
    """A tree that React draws directly. Its children are what callbacks fill, by their ids."""

    _type = "Drawing"


class Input(_Ours):
    """A bare, uncontrolled <input>, so that nothing re-renders it during IME composition."""

    _type = "Input"


class Boot(_Ours):
    """Hands the page's settings to the scripts."""

    _type = "Boot"


def attributes(**values: object) -> dict[str, Any]:
    """Keywords such as `data_until` as the attributes `data-until`; None leaves one out."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}
