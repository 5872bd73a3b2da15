"""Photos. The picture is uploaded first, and a command then attaches it."""

from collections import defaultdict

from forms.fields import Text
from forms.hazards import Hazard
from forms.organisation import Group
from forms.scene.photos import Attached, Photo, Upload
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Forbidden, NotFound
from state.registers import CASES, LINES, PHOTOS, SITES
from state.roles import COMMAND_STAFF, STAFF, Clearance, Role


def uploaded_size(decision: Decision) -> tuple[int, int]:
    picture_id = decision.given(Upload).picture_id
    size = decision.surroundings.picture_size(decision.incident.id, picture_id)
    if size is None:
        raise NotFound("圖片：尚未上傳", "Picture: it has not been uploaded", "picture_id")
    return size


def _exists(incident: Incident, photo: Photo) -> bool:
    if photo.to is Attached.HAZARD:
        return photo.subject_id in list(Hazard)
    if photo.to is Attached.LINE:
        return incident.entry(LINES, photo.subject_id) is not None
    if photo.to is Attached.CASE:
        return incident.entry(CASES, photo.subject_id) is not None
    return incident.entry(SITES, photo.subject_id) is not None


@command("photo.attach", "photo.attached", Text("附加照片", "Attach a photo"), STAFF, Photo)
def attach_photo(decision: Decision) -> None:
    photo = decision.given(Photo)
    uploaded_size(decision)
    if not _exists(decision.incident, photo):
        raise NotFound("項目：找不到這筆資料", "Entry: there is no such entry", "subject_id")
    if photo not in decision.incident.records(PHOTOS):
        decision.save_record(PHOTOS, decision.command_id, photo)


def may_remove(role: Role, group: Group | None, photo: Entry[Photo]) -> bool:
    taker = photo.first.stamp.actor
    return role in COMMAND_STAFF or (taker.role, taker.group) == (role, group)


@command("photo.strike", "photo.struck", Text("移除照片", "Remove photo"), STAFF, Target, Reason)
def strike_photo(decision: Decision) -> None:
    entry = decision.target(PHOTOS, struck=True)
    if not may_remove(decision.actor.role, decision.actor.group, entry):
        raise Forbidden("只能移除本組附加的照片", "you can remove only your own photos", "entry")
    decision.save_record(PHOTOS, entry.id, entry.record, struck=True)


@derived
def _albums(incident: Incident) -> dict[tuple[Attached, str], list[Entry[Photo]]]:
    albums = defaultdict(list)
    for entry in incident.entries(PHOTOS):
        albums[entry.record.to, entry.record.subject_id].append(entry)
    return albums


def photos_of(incident: Incident, to: Attached, subject_id: str) -> tuple[Entry[Photo], ...]:
    """Returns the photos that are attached to an entry.

    The wall and the EOC get an empty tuple, because a photo can show a face or a name.
    """
    if incident.clearance is Clearance.PUBLIC:
        return ()
    return tuple(_albums(incident).get((to, subject_id), ()))
