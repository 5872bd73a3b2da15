"""The API against its own description, with values that no screen would send."""

import io
import random
import re

import jsonschema
import openpyxl
import pytest

from dashboard.openapi import description
from forms.tables.kinds import IMPORTABLES
from state.command import COMMANDS
from tests.kit import city
from tests.kit.examples import EXAMPLES, MARKUP, PICTURE, marked_up
from tests.kit.reading import odf_content, pdf_text, squeezed
from tests.kit.site import Site

ODD = [
    *(None, True, -1, 0, 2**70, 1e308, 0.5, "", " ", "\0", "\ud800", "９" * 400, "NaN", "now"),
    *(
        "0001-01-01T00:00:00+14:00",
        "9999-12-31T23:59:59-12:00",
        [],
        [[]],
        [None],
        [1e400, 0],
        {},
        [{}],
        [{"name": 1}],
    ),
]


def conforms(reply, operation):
    """Its status is one that the description lists, and its body has that status's schema."""
    responses = operation["responses"]
    listed = responses.get(str(reply.status_code)) or responses.get(f"{reply.status_code // 100}XX")
    assert listed, (reply.request.path, reply.status_code, reply.request.data)
    if schema := listed.get("content", {}).get("application/json", {}).get("schema"):
        jsonschema.Draft202012Validator(
            schema | {"components": description()["components"]}
        ).validate(reply.json)


def test_odd_values_in_every_field_of_every_command_are_taken_or_refused_as_described(site, tent):
    site.furnish("alarm.lift")
    stations, chance = (
        city.City(tent.beside(name="測試事件", drill=True), drill=True),
        random.Random(7),
    )
    sites = {name: Site(getattr(stations, name)) for name in ("post", "base", "centre")}
    cases = [(site, type, each.data, each) for type, each in EXAMPLES.items()]
    cases = [
        (sites[name], type, stations.data(type), each)
        for type, (name, each) in city.EXAMPLES.items()
    ] + cases
    operation = description()["paths"]["/api/v1/incidents/{incident_id}/commands"]["post"]
    watchers = [each.watch("planning") for each in (site, *sites.values())]
    for target, type, data, example in cases:
        for name in COMMANDS[type].declared:
            for value in chance.sample(ODD, 2):
                conforms(target.send(type, data | {name: value}, example.allowed[0]), operation)
    for each, watcher in zip((site, *sites.values()), watchers, strict=True):
        each.app.fan_out.beat(), each.push()
        assert "無法顯示" not in str(watcher.read())


def test_every_route_answers_as_described_to_usual_and_odd_parameters(site, tent):
    site.furnish()
    usual = {
        "incident_id": tent.id,
        "number": "8",
        "suffix": "ods",
        "kind": "units",
        "name": "roster",
    }
    for path, verbs in description()["paths"].items():
        for verb, operation in verbs.items():
            names = [each["name"] for each in operation["parameters"]]
            for odd in (
                {},
                *({name: value} for name in names for value in ("-1", "9" * 30, "%00", "é")),
            ):
                given = usual | odd
                address = re.sub(
                    r"{(\w+)}", lambda name, given=given: given.get(name[1], "1"), path
                )
                query = "&".join(
                    f"{name}={value}" for name, value in odd.items() if f"{{{name}}}" not in path
                )
                if odd or "archive.zip" not in path:  # which has tests of its own, and is slow
                    conforms(
                        site.http.open(
                            f"{address}?{query}",
                            method=verb,
                            headers=site.headers("planning"),
                            json={},
                        ),
                        operation,
                    )


@pytest.mark.parametrize(
    ("path", "size"),
    [
        ("commands", 512 << 10),
        ("pictures", 20 << 20),
        ("imports/units", 64 << 20),
        ("alerts", 4 << 20),
        ("link/bundle", 64 << 20),
    ],
)
def test_a_body_over_its_limit_is_refused_before_any_of_it_is_read(site, path, size):
    body = io.BytesIO(b"{}")
    too_long = {"CONTENT_LENGTH": str(size + 1)}
    reply = site.http.post(
        f"{site.api}/{path}",
        input_stream=body,
        environ_overrides=too_long,
        headers=site.headers("planning"),
    )
    assert (reply.status_code, body.tell()) == (413, 0)


@pytest.mark.parametrize("depth", [9, 100_000])
def test_deep_nesting_is_refused_on_every_route_that_reads_json(site, depth):
    body = '{"id": "a", "type": "log.add", "data": ' + "[" * depth + "]" * depth + "}"
    paths = [
        f"{site.api}/{each}" for each in ("commands", "missing", "purge", "link", "link/bundle")
    ]
    for path in (*paths, "/api/v1/incidents", "/api/v1/me", "/_dash-update-component"):
        reply = site.http.post(
            path, data=body, content_type="application/json", headers=site.headers("planning")
        )
        assert (path, reply.status_code) == (path, 400)


def test_formulas_and_markup_in_every_field_stay_text_in_every_spreadsheet_and_document(site):
    site.tent.post.pictures.add(site.tent.id, PICTURE)
    taken = [site.send(type, data, role, id).status_code for id, role, type, data in marked_up()]
    assert taken.count(200) > 150
    found = 0
    for path in (*(f"forms/{n}" for n in range(1, 10)), *(f"lists/{kind}" for kind in IMPORTABLES)):
        book = openpyxl.load_workbook(io.BytesIO(site.file(f"{path}.xlsx")))
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert [cell.value for cell in cells if cell.data_type == "f"] == [], path
        found += any(str(cell.value).startswith(MARKUP) for cell in cells)
        content = odf_content(site.file(f"{path}.ods"))
        assert "table:formula" not in content
        assert "<i " not in content
    assert found > 15
    plan = odf_content(site.file("documents/plan.odt"))
    assert ("&lt;i " in plan, "<i " in plan) == (True, False)
    assert squeezed(MARKUP) in pdf_text(site.file("documents/plan.pdf"))
