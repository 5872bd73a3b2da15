import io
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.fields import Problem
from state.event import FORMAT
from state.plain_list import PLAIN_LISTS
from state.refusal import NotFound
from tests.kit.examples import EXAMPLES, PERSONAL, PICTURE, PICTURE_ID
from tests.kit.reading import pdf_text
from tests.kit.site import Site
from tests.kit.tent import Tent, actor


def elsewhere(folder, home, database=None):
    """Another installation, whose clock agrees."""
    other = Site(Tent(Path(folder), database))
    other.tent.clock.now = home.tent.clock()
    other.tent.id, other.api = home.tent.id, home.api
    return other


def upload(site, data, role="planning"):
    return site.http.post(
        "/api/v1/archives", data=data, headers=site.headers(role) | {"Accept-Language": "en"}
    )


def repacked(archive, change, folder=""):
    with zipfile.ZipFile(io.BytesIO(archive)) as old:
        files = {name: old.read(name) for name in old.namelist()}
    change(files)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in files.items():
            new.writestr(folder + name, data)
    return file.getvalue()


def state_of(site):
    tent = site.tent
    stored = tent.post.log.stored(tent.id, 0, tent.incident.seq)
    screen = site.watch("planning").read()
    return stored, screen, tent.paper("report", 1), tent.post.pictures.get(tent.id, PICTURE_ID)


@settings(max_examples=4)
@given(
    st.lists(
        st.tuples(st.sampled_from(sorted(EXAMPLES)), st.integers(0, 90)), min_size=15, max_size=40
    )
)
def test_another_installation_opens_an_archive_to_the_same_state(steps):
    with tempfile.TemporaryDirectory() as here, tempfile.TemporaryDirectory() as there:
        home = Site(Tent(Path(here)))
        home.furnish()
        for type, minutes in steps:
            home.tent.clock.advance(minutes=minutes)
            with suppress(Problem):
                home.tent.do(type, actor(EXAMPLES[type].allowed[0]), **EXAMPLES[type].data)
        other = elsewhere(there, home)
        reply = upload(other, home.file("archive.zip"))
        assert reply.json == {"id": home.tent.id, "added": home.tent.incident.seq}
        other.tent.post = other.tent.another_worker()
        assert state_of(other) == state_of(home)


def test_an_opened_archive_can_be_worked_on_and_a_later_one_carries_it_on(site, tmp_path, database):
    site.furnish()
    other = elsewhere(tmp_path / "other", site, database)
    first = site.file("archive.zip")
    site.send("log.add", {"text": "稍後"})
    added = [upload(other, each).json["added"] for each in (first, site.file("archive.zip"), first)]
    assert added == [site.tent.incident.seq - 1, 1, 0]
    assert state_of(other) == state_of(site)
    for each in (site, other):
        assert each.send("log.add", {"text": "各自續寫"}).status_code == 200
    assert upload(other, site.file("archive.zip")).status_code == 409
    other.tent.post.log.engine.dispose()


def test_an_archive_holds_the_documents_and_the_photos(site):
    site.furnish()
    with zipfile.ZipFile(io.BytesIO(site.file("archive.zip"))) as archive:
        assert archive.read(f"pictures/{PICTURE_ID}.jpg") == PICTURE.body
        names = [name for name in archive.namelist() if name.startswith("documents/")]
        # Nine forms, a plan, minutes, a report, the roster, the checklists, the roll, the
        # transport record and the entry-control record.
        # Each plain list that is on no form adds one, because `furnish` gives it an entry.
        assert len(names) == 18 + sum(not each.register.forms for each in PLAIN_LISTS.values())
        assert "住戶來電" in pdf_text(archive.read(names[8]))


def edit(name, old, new):
    return lambda files: files.update({name: files[name].replace(old.encode(), new.encode(), 1)})


def keep_lines(keep):
    return lambda files: files.update(
        {"events.jsonl": b"".join(keep(files["events.jsonl"].splitlines(True)))}
    )


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    home = Site(Tent(tmp_path_factory.mktemp("home")))
    home.furnish()
    return home.file("archive.zip")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (edit("events.jsonl", "住戶來電", "住戶來函"), "line 3, does not follow"),
        (keep_lines(lambda lines: lines[:4] + lines[5:]), "line 5, does not follow"),
        (keep_lines(lambda lines: lines[:-1]), "the end of events.jsonl"),
        (keep_lines(lambda lines: [b"[[]]\n"]), "line 1, cannot be read"),
        (edit("manifest.json", f'"format": {FORMAT}', '"format": 99'), "format 99, newer"),
        (edit(f"pictures/{PICTURE_ID}.jpg", "JFIF", "JFIG"), "has been altered"),
        (lambda files: files.pop(f"pictures/{PICTURE_ID}.jpg"), ".jpg is missing"),
        (lambda files: files.clear(), "manifest.json is missing"),
        (lambda files: files.update({"manifest.json": b" " * (3 << 20)}), "over 2 MB"),
    ],
)
def test_a_damaged_archive_is_refused_with_the_cause_and_leaves_nothing(
    site, packed, change, cause
):
    reply = upload(site, repacked(packed, change))
    assert (reply.status_code, reply.json["error"]["field"]) == (400, "archive")
    assert cause in reply.json["error"]["message"]
    assert site.tent.post.log.incident_ids() == [site.tent.id]


def test_half_a_file_is_refused(site, packed):
    assert "cut short" in upload(site, packed[: len(packed) // 2]).text


def test_an_archive_that_was_unpacked_saved_on_windows_and_zipped_again_opens(site, packed):
    def resave(files):
        for name in ("events.jsonl", "manifest.json"):
            files[name] = b"\xef\xbb\xbf" + files[name].replace(b"\n", b"\r\n")

    assert upload(site, repacked(packed, resave, "封存/")).status_code == 200


@pytest.mark.parametrize("role", ["lead", "check_in", "eoc", "wall"])
def test_only_those_who_may_see_everything_handle_archives(site, packed, role):
    site.send("incident.close", {"despite": "anything"})
    purge = site.post(f"{site.api}/purge", {"name": "測試事件"}, role)
    replies = (site.get(f"{site.api}/archive.zip", role), upload(site, packed, role), purge)
    assert [each.status_code for each in replies] == [403] * 3


def test_purging_takes_a_closed_incident_with_nobody_inside_and_leaves_no_trace(tmp_path, database):
    site = Site(Tent(tmp_path, database))
    site.furnish()
    kept = site.post("/api/v1/incidents", {"name": "另一事件"}).json["id"]
    worker, screen = site.tent.another_worker(), site.watch("wall", "/wall")
    worker.incident(site.tent.id)
    assert site.post(f"{site.api}/purge", {"name": "測試事件"}).status_code == 409
    site.send("incident.close", {"despite": "anything"})
    assert site.post(f"{site.api}/purge", {"name": "測試事件"}).status_code == 409
    site.send("crew.exit", {"entry": "crew"})
    assert site.post(f"{site.api}/purge", {"name": "別的"}).status_code == 400
    assert site.post(f"{site.api}/purge", {"name": "測試事件"}).status_code == 200

    site.app.fan_out.beat()
    assert "purged" in [packet["name"] for packet in screen.client.get_received()]
    assert (worker.log.incident_ids(), worker.pictures.count(site.tent.id)) == ([kept], 0)
    with pytest.raises(NotFound):
        worker.incident(site.tent.id)
    on_disk = b"".join(file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
    assert (PERSONAL["name"].encode() in on_disk, PICTURE.body in on_disk) == (False, False)
    for post in (worker, site.tent.post):
        post.log.engine.dispose()
