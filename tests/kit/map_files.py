"""Made-up KML, KMZ and GPX files, in the shapes that Google My Maps and GPS units save."""

import io
import json
import zipfile

from tests.kit.ground import at, square


def coordinates(*points):
    tuples = "\n".join(f"   {lon},{lat},12.5" for lat, lon in points)
    return f"<coordinates>\n{tuples}\n</coordinates>"


def point(place):
    return f"<Point>{coordinates(place)}</Point>"


def line(*points):
    return f"<LineString><tessellate>1</tessellate>{coordinates(*points)}</LineString>"


def polygon(outline, *holes):
    def ring(side, points):
        return f"<{side}><LinearRing>{coordinates(*points, points[0])}</LinearRing></{side}>"

    inner = "".join(ring("innerBoundaryIs", each) for each in holes)
    return f"<Polygon>{ring('outerBoundaryIs', outline)}{inner}</Polygon>"


def placemark(name, *content):
    return f"<Placemark><name>{name}</name>{''.join(content)}</Placemark>"


def kml(*content):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2" '
        'xmlns:gx="http://www.google.com/kml/ext/2.2">'
        f"<Document><name>搜救</name>{''.join(content)}</Document></kml>"
    ).encode()


def link(href):
    return f"<NetworkLink><name>圖層</name><Link><href>{href}</href></Link></NetworkLink>"


def kmz(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def fixes(tag, points):
    return "".join(f'<{tag} lat="{lat}" lon="{lon}"><ele>9</ele></{tag}>' for lat, lon in points)


def gpx(*content):
    namespace = "http://www.topografix.com/GPX/1/1"
    return f'<gpx version="1.1" xmlns="{namespace}">{"".join(content)}</gpx>'.encode()


def track(name, *segments):
    listed = "".join(f"<trkseg>{fixes('trkpt', each)}</trkseg>" for each in segments)
    return f"<trk><name>{name}</name>{listed}</trk>"


MY_MAP = kml(
    "<Folder><name>據點</name>",
    placemark(
        "<![CDATA[水源 <b>A&B</b>]]>",
        "<description><![CDATA[<img src='x'>消防栓&amp;水池<br>聯絡人: 王○明]]></description>",
        '<ExtendedData><Data name="聯絡人"><value>王○明</value></Data></ExtendedData>',
        point(at(80, 0)),
    ),
    placemark("東京", point([35.68, 139.76])),
    "</Folder><Folder><name>管制</name>",
    placemark("熱區", polygon(square(40), square(5))),
    placemark(
        "路障",
        f"<MultiGeometry>{line(at(0, 60), at(30, 60))}{line(at(0, -60), at(30, -60))}",
        "</MultiGeometry>",
    ),
    "<GroundOverlay><name>空拍</name></GroundOverlay></Folder>",
)


def take_map(site, data, role="planning", **asked):
    """Posts a map file, which is previewed, or imported if `apply` is set."""
    headers = site.headers(role) | {"Accept-Language": "en"}
    url, query = f"{site.api}/map/imports", {"with": json.dumps(asked)}
    return site.http.post(url, data=data, headers=headers, query_string=query)
