"""The API's OpenAPI description. The commands' schemas come from their declarations."""

from functools import cache

from forms.addresses import Precision
from forms.catalogue import Board
from forms.fields.kinds import Json
from forms.fields.record import object_schema
from forms.people.transport import SeriesClaim
from forms.standing import Dataset
from forms.tables.kinds import IMPORTABLES
from state.city.boards import BOARDS
from state.command import COMMANDS, Command
from state.features.incident import open_incident
from state.papers.printable import DOCUMENTS
from state.plain_list import PLAIN_LISTS
from state.roles import CARE_GROUPS, Person

COMMAND_ID = r"[^\x00-\x1f\ud800-\udfff]{1,128}"
EVENTS_PER_PAGE = 500
MOST_IDS = 1000

_TEXT, _NUMBER, _OBJECT = {"type": "string"}, {"type": "integer"}, {"type": "object"}
_BINARY = {"schema": {"type": "string", "format": "binary"}}
_ID = {"type": "string", "minLength": 1, "maxLength": 128}


def _object(**properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _list(items: Json) -> Json:
    return {"type": "array", "items": items}


def _content(schema: Json) -> Json:
    return {"application/json": {"schema": schema}}


def _operation(summary: str, answer: Json, *parameters: Json, body: Json | None = None) -> Json:
    refusal = {"$ref": "#/components/schemas/Refusal"}
    operation: Json = {
        "summary": summary,
        "parameters": list(parameters),
        "responses": {
            "200": {"description": "Done", "content": _content(answer)},
            "4XX": {"description": "Refused; nothing was stored", "content": _content(refusal)},
            "503": {"description": "The database is unavailable; send it again"},
        },
    }
    if body:
        operation["requestBody"] = {"required": True, "content": _content(body)}
    return operation


def _parameter(name: str, place: str, schema: Json) -> Json:
    return {"name": name, "in": place, "required": place == "path", "schema": schema}


def _command(command: Command) -> Json:
    data = object_schema(command.declared, whole=not command.edits)
    schema = _object(id=_ID, type={"const": command.type}, data=data)
    schema["properties"] |= {
        "seen": _OBJECT | {"description": "For each field changed, the value the sender saw"},
        "at": _TEXT | {"format": "date-time", "description": "When the person pressed Save"},
        "after": _ID | {"description": "A command that the log must hold, or the answer is 412"},
        "saw": {"type": "string", "description": "A `version` that the incident must have had"},
        "resent": {"type": "boolean", "description": "It is being sent again after a restore"},
        "by": _TEXT | {"description": "That person's name; the default is the device's"},
    }
    roles = ", ".join(sorted(command.roles))
    roles += f" (leads of {' and '.join(sorted(CARE_GROUPS))} only)" if command.personal else ""
    roles += ", and eoc in the EOC's own incident" if command.eoc_too else ""
    return schema | {"title": command.type, "description": f"{command.title.en}. Roles: {roles}."}


def _people_paths(incident: Json) -> Json:
    totals = _object(listed=_NUMBER, unconfirmed=_NUMBER, accounted=_NUMBER, unaccounted=_NUMBER)
    roll = _operation(
        "Read the roll. Only the care roles get its rows",
        _object(seq=_NUMBER, totals=totals, sites=_list(_OBJECT), rows=_list(_OBJECT)),
        incident,
    )
    series = _operation(
        "Claim a series of tag numbers that no other holder has",
        _object(series=_NUMBER),
        incident,
        body=object_schema(SeriesClaim.declared(), whole=True),
    )
    return {
        "/api/v1/incidents/{incident_id}/roll": {"get": roll},
        "/api/v1/incidents/{incident_id}/tag-series": {"post": series},
    }


def _scene_paths(incident: Json) -> Json:
    picture = {"description": "The picture", "content": {"image/*": _BINARY}}
    boards = {
        f"/api/v1/incidents/{{incident_id}}/{each}": {
            "get": _operation(f"Read a board: {each.label.en}", _object(seq=_NUMBER), incident)
        }
        for each in Board
    }
    crews = boards["/api/v1/incidents/{incident_id}/crews"]["get"]
    crews["parameters"].append(_parameter("at", "query", _TEXT))
    upload = _operation(
        "Upload a JPEG, PNG or WebP, for photo.attach or site_plan.add",
        _object(picture_id=_TEXT, width=_NUMBER, height=_NUMBER),
        incident,
        _parameter("as", "query", {"enum": ["plan"]}),
    )
    upload["requestBody"] = {"required": True, "content": {"image/*": _BINARY}}
    download = _operation(
        "Read a picture",
        _OBJECT,
        incident,
        _parameter("picture_id", "path", _TEXT),
        _parameter("size", "query", {"enum": ["small"]}),
    )
    download["responses"]["200"] = picture
    tile = _operation(
        "Read a tile of the basemap: a picture, or decoded vectors",
        _OBJECT,
        *(_parameter(name, "path", _NUMBER) for name in ("zoom", "column", "row")),
    )
    tile["responses"]["200"]["content"]["image/*"] = _BINARY
    tile["responses"]["204"] = {"description": "The basemap has no such tile"}
    online_tile = _operation("Read a tile of the online map", _OBJECT, *tile["parameters"])
    online_tile["responses"]["200"] = picture
    online_tile["responses"]["204"] = {"description": "The post does not have this tile yet"}
    position = _object(lat={"type": "number"}, lon={"type": "number"}, wgs84=_TEXT, twd97=_TEXT)
    return (
        boards
        | _address_paths()
        | {
            "/api/v1/incidents/{incident_id}/pictures": {"post": upload},
            "/api/v1/incidents/{incident_id}/pictures/{picture_id}": {"get": download},
            "/api/v1/basemap/{zoom}/{column}/{row}": {"get": tile},
            "/api/v1/online-tiles/{zoom}/{column}/{row}": {"get": online_tile},
            "/api/v1/coordinates": {
                "get": _operation("Read a position", position, _parameter("text", "query", _TEXT))
            },
        }
    )


def _address_paths() -> Json:
    degrees, precision = {"type": "number"}, {"enum": [each.value for each in Precision]}
    match = _object(address=_TEXT, lat=degrees, lon=degrees, precision=precision)
    matches = _object(matches={"type": "array", "items": match})
    text, incident, at, file, dated = (
        _parameter(name, "query", _TEXT) for name in ("text", "incident", "at", "file", "dated")
    )
    place = (_parameter(name, "path", _NUMBER) for name in ("column", "row"))
    numbers = _operation("Read the house numbers in a tile of zoom 17", _OBJECT, *place)
    numbers["responses"]["204"] = {"description": "The post has no doorplates"}
    name = _parameter("name", "path", {"enum": [each.value for each in Dataset]})
    upload = _operation(
        "Start reading a file of standing data", _object(started=_TEXT), name, file, dated
    )
    upload["requestBody"] = {"required": True, "content": {"*/*": _BINARY}}
    return {
        "/api/v1/addresses": {
            "get": _operation("Look up a place, best first", matches, text, incident)
        },
        "/api/v1/addresses/nearest": {"get": _operation("Find the nearest doorplate", matches, at)},
        "/api/v1/addresses/tiles/{column}/{row}": {"get": numbers},
        "/api/v1/standing": {"get": _operation("Read the state of the standing data", _OBJECT)},
        "/api/v1/standing/{name}": {"post": upload},
    }


def _file(summary: str, *parameters: Json) -> Json:
    operation = _operation(summary, _OBJECT, *parameters)
    operation["responses"]["200"] = {"description": "The file", "content": {"*/*": _BINARY}}
    return operation


def _backup_paths() -> Json:
    optional, flag = {"type": ["string", "null"]}, {"type": "boolean"}
    status = _object(
        state={"enum": ["off", "on", "failing"]}, folder=optional, backed_up_at=optional
    )
    findings = _list(_object(name=_TEXT, ok=flag, message=_TEXT, incident=optional))
    restore = _operation(
        "Restore the backup in the body, or the laptop's `file`. Only from the laptop",
        _object(ok=flag, message=_TEXT, findings=findings, added=_NUMBER),
        _parameter("file", "query", _TEXT),
    )
    restore["requestBody"] = {"required": False, "content": {"*/*": _BINARY}}
    choose = _operation(
        "Choose the backup folder, or with null stop. Only from the laptop",
        status,
        body=_object(folder=optional),
    )
    verify = _operation(
        "Verify every incident and today's backup file",
        _object(ok=flag, message=_TEXT, findings=findings),
    )
    return {
        "/api/v1/backups": {
            "get": _operation("Read the state of the automatic backups", status),
            "post": _operation("Back up to the backup folder now", status),
        },
        "/api/v1/backups/folder": {"post": choose},
        "/api/v1/backups/verify": {"post": verify},
        "/api/v1/backups/restore": {"post": restore},
    }


def _paper_paths(incident: Json) -> Json:
    at, lang = _parameter("at", "query", _TEXT), _parameter("lang", "query", {"enum": ["zh", "en"]})
    form = _file(
        "A form as a file",
        incident,
        _parameter("number", "path", _NUMBER | {"minimum": 1, "maximum": 9}),
        _parameter("suffix", "path", {"enum": ["pdf", "odt", "xlsx", "ods"]}),
        _parameter("period", "query", _NUMBER | {"minimum": 1}),
        _parameter("blank", "query", {"enum": ["0", "1"]}),
        at,
        lang,
    )
    document = _file(
        "Another document. Only reports and the press summary have a txt",
        incident,
        _parameter("name", "path", {"enum": list(DOCUMENTS)}),
        _parameter("suffix", "path", {"enum": ["pdf", "odt", "txt"]}),
        _parameter("entry", "query", _TEXT),
        at,
        lang,
    )
    opening = _operation("Open an archive", _object(id=_TEXT, added=_NUMBER))
    opening["requestBody"] = {"required": True, "content": {"application/zip": _BINARY}}
    purge = _operation(
        "Delete a closed incident for good",
        _object(purged=_TEXT),
        incident,
        body=_object(name=_TEXT),
    )
    return {
        "/api/v1/incidents/{incident_id}/forms/{number}.{suffix}": {"get": form},
        "/api/v1/incidents/{incident_id}/documents/{name}.{suffix}": {"get": document},
        "/api/v1/incidents/{incident_id}/archive.zip": {"get": _file("The archive", incident)},
        "/api/v1/incidents/{incident_id}/purge": {"post": purge},
        "/api/v1/archives": {"post": opening},
    }


def _table_paths(incident: Json) -> Json:
    kind = _parameter("kind", "path", {"enum": list(IMPORTABLES)})
    upload = {"requestBody": {"required": True, "content": {"*/*": _BINARY}}}
    summary = 'Preview a table, or import it. `with` is JSON, such as {"apply": true}'
    taking = _operation(summary, _OBJECT, incident, kind, _parameter("with", "query", _TEXT))
    progress = _operation(
        "An import's progress", _OBJECT, incident, _parameter("id", "query", _TEXT)
    )
    export = _file(
        "A list or a quick report",
        incident,
        _parameter("kind", "path", {"enum": [*IMPORTABLES, *PLAIN_LISTS]}),
        _parameter("suffix", "path", {"enum": ["xlsx", "ods"]}),
    )
    loading = _operation(
        "Load a drill's scenario",
        _object(seq=_NUMBER),
        incident,
        _parameter("built_in", "query", _TEXT),
        _parameter("template", "query", {"enum": ["collapse", "emis"]}),
    )
    summary = "Preview a drill's table of injects, or load it as the scenario"
    injects = _operation(summary, _OBJECT, incident, _parameter("with", "query", _TEXT))
    workbook = _file(
        "A drill's scenario, or an empty table for one",
        incident,
        _parameter("suffix", "path", {"enum": ["xlsx", "ods"]}),
        _parameter("blank", "query", _TEXT),
    )
    summary = "Preview a KML, KMZ, GPX or GeoJSON file, or put its shapes on the map"
    mapping = _operation(summary, _OBJECT, incident, _parameter("with", "query", _TEXT))
    since = _parameter("since", "query", _TEXT)
    map_format = _parameter("suffix", "path", {"enum": ["kml", "geojson"]})
    paths = {
        "imports/{kind}": {"post": taking | upload},
        "imports": {"get": progress},
        "lists/{kind}.{suffix}": {"get": export},
        "layers": {"get": _operation("Cases and places as points", _OBJECT, incident, since)},
        "map/imports": {"post": mapping | upload},
        "map.{suffix}": {"get": _file("The scene's map", incident, map_format)},
        "scenario": {"post": loading | upload},
        "scenario.{suffix}": {"get": workbook},
        "imports/scenario": {"post": injects | upload},
    }
    return {f"/api/v1/incidents/{{incident_id}}/{name}": path for name, path in paths.items()}


def _city_paths(incident: Json) -> Json:
    upload = {"requestBody": {"required": True, "content": {"*/*": _BINARY}}}
    entry, taken = _parameter("entry", "path", _TEXT), _object(added=_NUMBER, known=_NUMBER)
    links = _object(seq=_NUMBER, links=_list(_OBJECT))
    pairing = _object(key=_TEXT)
    pairing["properties"]["url"] = _TEXT
    paths: Json = {
        name: {
            "get": _operation(
                f"Read the {name}", _object(seq=_NUMBER, rows=_list(_OBJECT)), incident
            )
        }
        for name in BOARDS
    }
    for name in ("alerts", "messages"):
        summary = "Take in CAP alerts and EDXL-RM messages, bare or in EDXL-DE"
        paths[name]["post"] = _operation(summary, taken, incident) | upload
    paths |= {
        "messages/{entry}.xml": {"get": _file("A resource message as EDXL", incident, entry)},
        "link": {
            "get": _operation("The links and their backlogs", links, incident),
            "post": _operation("Pair with an EOC", links, incident, body=pairing),
        },
        "link/keys/{entry}": {"get": _operation("Show a key", _object(key=_TEXT), incident, entry)},
        "link/bundle": {
            "get": _file(
                "What is waiting, as a file", incident, _parameter("station", "query", _TEXT)
            ),
            "post": _operation("Take in the other end's file", taken, incident) | upload,
        },
    }
    call = _operation(
        "A station's signed bundle, and the EOC's in answer",
        _OBJECT,
        _parameter("mark", "path", _TEXT),
        body=_OBJECT,
    )
    within = {f"/api/v1/incidents/{{incident_id}}/{name}": path for name, path in paths.items()}
    return within | {"/api/v1/link/{mark}": {"post": call | {"security": []}}}


@cache
def description() -> Json:
    incident = _parameter("incident_id", "path", _TEXT)
    commands = [each for each in COMMANDS.values() if each is not open_incident]
    opening = object_schema(open_incident.declared, whole=True)
    opening["properties"]["command_id"] = _ID
    health = _object(
        status=_TEXT, database=_TEXT, redis=_TEXT, format=_NUMBER, problems=_list(_TEXT)
    )
    event = _object(seq=_NUMBER, command_id=_TEXT, type=_TEXT, changes=_list(_OBJECT))
    paths = (
        {
            "/healthz": {"get": _operation("Health", health) | {"security": []}},
            "/api/v1/openapi.json": {"get": _operation("This description", _OBJECT)},
            "/api/v1/sign-out": {
                "post": _operation("End this device's token", _OBJECT) | {"security": []}
            },
            "/api/v1/barcodes": {
                "post": _operation(
                    "Read the barcodes in a JPEG of at most 1280 by 1280",
                    _object(codes=_list(_TEXT)),
                )
            },
            "/api/v1/me": {
                "post": _operation(
                    "Change the name on this device's entries",
                    _object(name=_TEXT),
                    body=object_schema(Person.declared(), whole=True),
                )
            },
            "/api/v1/incidents": {
                "get": _operation(
                    "List incidents",
                    _object(incidents=_list(_object(id=_TEXT, name=_TEXT)), purged=_list(_TEXT)),
                ),
                "post": _operation("Open an incident", _object(id=_TEXT), body=opening),
            },
            "/api/v1/incidents/{incident_id}/commands": {
                "post": _operation(
                    "Send a command",
                    _object(seq=_NUMBER),
                    incident,
                    body={"oneOf": [_command(each) for each in commands]},
                )
            },
            "/api/v1/incidents/{incident_id}/arrivals/{arrival_id}": {
                "get": _operation(
                    "What has become of a team's own check-in",
                    _object(
                        state={"enum": ["waiting", "confirmed", "rejected"]},
                        standby=_TEXT,
                        channel=_TEXT,
                    ),
                    incident,
                    _parameter("arrival_id", "path", _ID),
                )
            },
            "/api/v1/incidents/{incident_id}/missing": {
                "post": _operation(
                    "Which of these commands the log lacks",
                    _object(ids=_list(_ID)),
                    incident,
                    body=_object(ids=_list(_ID) | {"maxItems": MOST_IDS}),
                )
            },
            "/api/v1/backup": {"get": _file("A backup of the whole installation")},
            "/api/v1/incidents/{incident_id}/events": {
                "get": _operation(
                    f"Read the log, {EVENTS_PER_PAGE} events at a time",
                    _object(events=_list(event), more={"type": "boolean"}),
                    incident,
                    _parameter("after", "query", _NUMBER | {"minimum": 0}),
                )
            },
            "/api/v1/incidents/{incident_id}/forms/{number}": {
                "get": _operation(
                    "Read a form",
                    _object(seq=_NUMBER, rows=_list(_OBJECT), totals=_OBJECT),
                    incident,
                    _parameter("number", "path", _NUMBER | {"minimum": 1, "maximum": 9}),
                    _parameter("period", "query", _NUMBER | {"minimum": 1}),
                )
            },
        }
        | _backup_paths()
        | _scene_paths(incident)
        | _people_paths(incident)
        | _paper_paths(incident)
        | _table_paths(incident)
        | _city_paths(incident)
    )
    refusal = _object(error=_object(message=_TEXT, field={"type": ["string", "null"]}))
    return {
        "openapi": "3.1.0",
        "info": {"title": "Forward command post", "version": "1"},
        "security": [{"bearer": []}, {"cookie": []}],
        "paths": paths,
        "components": {
            "schemas": {"Refusal": refusal},
            "securitySchemes": {
                "bearer": {"type": "http", "scheme": "bearer"},
                "cookie": {"type": "apiKey", "in": "cookie", "name": "post_token"},
            },
        },
    }
