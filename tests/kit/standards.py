"""Made-up CAP and EDXL messages, and the official schemas if they are on this machine."""

from functools import cache
from pathlib import Path

import pytest
from lxml import etree

SHARED = Path(__file__).parents[3] / "shared/data"
needs_shared = pytest.mark.skipif(
    not (SHARED / "oasis").exists(), reason="the shared OASIS files are not here"
)


def geocode(code):
    return f"<geocode><valueName>Taiwan_Geocode_103</valueName><value>{code}</value></geocode>"


def cap(
    id="a",
    status="Actual",
    kind="Alert",
    area=None,
    replaces="",
    expires="2026-12-20T12:00:00+08:00",
    name="某地",
):
    sent = "2026-12-20T08:00:00+08:00"
    references = replaces and f"<references>agency,{replaces},{sent}</references>"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>{id}</identifier><sender>agency</sender><sent>{sent}</sent>
  <status>{status}</status><msgType>{kind}</msgType><scope>Public</scope>{references}
  <info>
    <language>zh-TW</language><event>降雨</event><severity>Severe</severity>
    <expires>{expires}</expires><headline>豪雨 {id}</headline><description>注意 &lt;b&gt;積水</description>
    <area><areaDesc>{name}</areaDesc>{geocode("63") if area is None else area}</area>
  </info>
</alert>""".encode()


@cache
def _schema(path):
    return etree.XMLSchema(etree.parse(SHARED / "oasis" / path))


def assert_valid(data):
    """Asserts that an EDXL envelope and the message in it are both valid.

    The envelope's schema does not cover its content, so the message is checked against its own.
    """
    envelope = etree.fromstring(data)
    _schema("edxl-de-1.0/schema/EDXL-DE_Schema_v1.0.xsd").assertValid(envelope)
    (message,) = envelope.find(".//{*}embeddedXMLContent")
    _schema(
        f"edxl-rm-1.0/schema/edxl-rm/1.0/EDXL-RM{etree.QName(message).localname}.xsd"
    ).assertValid(message)
