"""Bulletins that come from an import, or that leave in a link file."""

from dashboard.exchange.bundles import read_sealed, unseal
from forms.city.link import UPLINK
from tests.kit.city import go_round


def test_an_imported_breach_and_the_undoing_of_its_import_reach_the_eoc(site):
    centre = site.tent.beside(name="應變中心", level="eoc")
    go_round(site.tent)
    site.tent.do("gauge.add", name="傾斜", unit="°", stop=1)
    table = "時間,測點,讀值\n115/12/20 08:10,傾斜,0.2\n115/12/20 08:20,傾斜,1.5\n"
    assert site.take("readings", table.encode(), apply=True, id="file").status_code == 200
    site.tent.do("import.undo", entry="file", reason="別處的檔案")
    go_round(site.tent)
    rows = site.get(f"/api/v1/incidents/{centre.id}/bulletins", "eoc").json["rows"]
    assert [(each["kind"], each["grave"], each["reason"]) for each in rows] == [
        ("gauge", True, ""),
        ("correction", False, "別處的檔案"),
    ]
    assert rows[0]["ended_at"]


def test_a_link_file_holds_the_changes_that_were_still_being_gathered(site):
    centre = site.tent.beside(name="應變中心", level="eoc")
    key = site.tent.post.links.issued(centre.id, centre.do("link.issue_key", name="甲")).key
    assert site.post(f"{site.api}/link", {"key": key}).status_code == 200
    for count in range(1, 7):
        site.tent.do("toll.set", injured=count)
    secret = site.tent.post.links.secret(site.tent.id, UPLINK)
    bundle = unseal(read_sealed(site.file("link/bundle")), secret.key, "up")
    assert [each.body["now"]["injured"] for each in bundle.express.letters] == [1, 2, 3, 6]
