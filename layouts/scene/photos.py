"""Thumbnails, and the button that attaches a photo."""

from forms.scene.photos import Attached, Photo
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import filler
from layouts.kit.components import Child
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.registers import PHOTOS
from state.scene import photos

# The photos of one entry, each with its URL.
Album = tuple[tuple[Entry[Photo], str], ...]


def album(scene: RenderContext, to: Attached, subject_id: str) -> Album:
    incident = scene.incident
    return tuple(
        (entry, f"/api/v1/incidents/{incident.id}/pictures/{entry.record.picture_id}")
        for entry in photos.photos_of(incident, to, subject_id)
    )


def albums(scene: RenderContext, to: Attached) -> dict[str, Album]:
    """Returns the albums of the entries that have photos, by entry id.

    For a long list in which few entries have any, this is cheaper than calling `album` for each.
    """

    def gather() -> dict[str, Album]:
        subjects = {each.subject_id for each in scene.incident.records(PHOTOS) if each.to is to}
        return {each: album(scene, to, each) for each in subjects}

    return scene.shared((albums, to), gather)


def thumbnails(viewer: Viewer, shown: Album) -> Child:
    buttons = []
    for entry, address in shown:
        caption = filler(viewer, entry.stamp)
        action: dict[str, object] = {"photo": address, "caption": caption}
        if viewer.may(photos.strike_photo) and photos.may_remove(viewer.role, viewer.group, entry):
            removal = opens(photos.strike_photo, {"entry": entry.id}, subject=caption)
            action["also"] = [(viewer.of(photos.strike_photo.title), removal)]
        picture = html.Img(
            src=f"{address}?size=small", alt=f"{viewer.say('照片', 'Photo')} {caption}"
        )
        buttons.append(button(picture, action))
    return html.Div(buttons, className="thumbnails") if buttons else None


def camera(viewer: Viewer, to: Attached, subject_id: str, subject: str) -> Child:
    if not viewer.may(photos.attach_photo):
        return None
    data = {"to": to, "subject_id": subject_id}
    action = {"upload": photos.attach_photo.type, "data": data, "subject": subject}
    label = viewer.of(photos.attach_photo.title)
    return button(html.I(), action, "camera", aria_label=label, title=label)
