"""Every route, command, field and enum value that was released is still accepted.

openapi.json is the description that commit 0a981fb served. Never regenerate it.
"""

import json
import re
from pathlib import Path

import pytest

from dashboard.openapi import description
from forms.fields import Problem
from state.command import COMMANDS
from tests.kit.tent import taipei

RELEASED = json.loads(Path(__file__).with_name("openapi.json").read_text("utf-8"))
OPERATIONS = [(path, method) for path, methods in RELEASED["paths"].items() for method in methods]
_UPPER, _LOWER = ("maximum", "maxLength", "maxItems"), ("minimum", "minLength")


def _choices(schema):
    return {each["title"]: each for each in schema.get("oneOf", ())}


def narrowings(old, new, where=""):
    """Names each way in which a schema refuses what the released one accepted."""
    if new is None:
        yield f"{where} is gone"
        return
    for key in ("type", "enum", "const"):
        was, now = ([v] if isinstance(v, str) else v for v in (old.get(key), new.get(key)))
        if now is not None and (was is None or not set(was) <= set(now)):
            yield f"{where} has a narrower {key}"
    for key in (*_UPPER, *_LOWER):
        sign = 1 if key in _UPPER else -1
        if key in new and (key not in old or sign * new[key] < sign * old[key]):
            yield f"{where} has a tighter {key}"
    for name in set(new.get("required", ())) - set(old.get("required", ())):
        yield f"{where}.{name} is now required"
    for name, inner in old.get("properties", {}).items():
        yield from narrowings(inner, new.get("properties", {}).get(name), f"{where}.{name}")
    for title, inner in _choices(old).items():
        yield from narrowings(inner, _choices(new).get(title), title)
    if "items" in old:
        yield from narrowings(old["items"], new.get("items"), f"{where}[]")


def accepted_by(operation):
    """An operation's parameters and bodies, as one schema."""
    bodies = operation.get("requestBody", {}).get("content", {})
    parameters = operation["parameters"]
    return {
        "properties": {each["name"]: each["schema"] for each in parameters}
        | {kind: each["schema"] for kind, each in bodies.items()},
        "required": [each["name"] for each in parameters if each["required"]],
    }


def released_commands():
    operation = RELEASED["paths"]["/api/v1/incidents/{incident_id}/commands"]["post"]
    return _choices(accepted_by(operation)["properties"]["application/json"])


def test_every_released_route_is_described_as_taking_all_that_it_took():
    paths = json.loads(json.dumps(description()))["paths"]
    found = [
        each
        for path, method in OPERATIONS
        for each in narrowings(
            accepted_by(RELEASED["paths"][path][method]), accepted_by(paths[path][method]), path
        )
    ]
    assert found == []


def test_every_released_route_is_served(site):
    routes = site.app.flask.url_map.bind("post.test")
    samples = {"suffix": "ods", "entry": "a"}
    for path, method in OPERATIONS:
        url = re.sub(r"{(\w+)}", lambda match: samples.get(match[1], "1"), path)
        endpoint, _ = routes.match(url, method.upper())
        assert endpoint.startswith("api."), path  # Dash answers any other path with its page


def _assert_read(schema, declared, where):
    for name, each in schema["properties"].items():
        field, inner = declared[name].field, each.get("items", {})
        if "properties" in inner:
            _assert_read(inner, field.of.declared(), f"{where}.{name}")
        for value in (*each.get("enum", ()), *([each] for each in inner.get("enum", ()))):
            try:
                read = field.read(value, taipei(20, 9))
            except Problem as problem:
                pytest.fail(f"{where}.{name}: {problem}")
            assert field.typed(read) == value, f"{where}.{name}"


def test_every_released_command_reads_its_fields_and_values_and_keeps_its_roles():
    commands = released_commands()
    assert len(commands) > 150
    for type, schema in commands.items():
        _assert_read(schema["properties"]["data"], COMMANDS[type].declared, type)
        roles = re.search(r"Roles: ((?:\w+, (?!and))*\w*)", schema["description"])[1]
        assert set(filter(None, roles.split(", "))) <= COMMANDS[type].roles, type


@pytest.mark.parametrize(
    ("new", "why"),
    [
        ({"properties": {}}, ".kind is gone"),
        ({"properties": {"kind": {"enum": ["a"]}}}, ".kind has a narrower enum"),
        ({"properties": {"kind": {"maxLength": 3}}}, ".kind has a tighter maxLength"),
        ({"properties": {"kind": {}}, "required": ["kind"]}, ".kind is now required"),
    ],
)
def test_a_narrower_schema_is_noticed(new, why):
    assert list(narrowings({"properties": {"kind": {"enum": ["a", "b"]}}}, new)) == [why]
