"""The lines that suggest where a request could be met from."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from forms.supply.requests import Status
from forms.supply.resources import resource_name
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import dotted, line_with
from layouts.kit.viewer import Viewer
from layouts.panels.long_lists import distance
from state.city.correspondence import send_instruction
from state.supply import commitments
from state.supply.board import Asked, Followed
from state.supply.sources import Source


def pending(asked: tuple[Asked, ...]) -> tuple[Asked, ...]:
    """Returns the asked bases that may still send something.

    An instruction stored by an earlier version names no resource or count, so it always counts as
    pending.
    """
    return tuple(each for each in asked if each.instruction.unsent or not each.instruction.resource)


def reminder(viewer: Viewer, asked: tuple[Asked, ...]) -> Json:
    """Returns a warning note for the editor that commits a source, or {} if none is needed.

    The note is shown while a base that was asked may still be sending the same resource.
    """
    if not (asked := pending(asked)):
        return {}
    bases = viewer.say("、", ", ").join(dict.fromkeys(each.base for each in asked))
    note = viewer.say(
        f"已請{bases}派出。再從其他來源調派，可能會重複派遣。",
        f"Already asked: {bases}. Another source may mean that too many are sent.",
    )
    return {"note": note}


def source_words(viewer: Viewer, source: Source) -> str:
    free = viewer.say(f"可調 {source.available:,}", f"{source.available:,} free")
    unsure = "" if source.fits else viewer.say("型式未必相符", "capability not confirmed")
    away = distance(source.metres) if source.metres else ""
    return dotted(source.provider, source.name, free, away, viewer.of(source.reason), unsure)


def source_line(
    viewer: Viewer, found: Followed, number: int, source: Source, asked: tuple[Asked, ...]
) -> Component:
    request, count, take = found.entry.record, min(found.state.open, source.available), None
    subject = dotted(viewer.of(request.called()), source.provider or source.name)
    if source.base and viewer.at_the_eoc and viewer.may(send_instruction):
        what = resource_name(request.resource)
        words = Text(
            f"請派{what.zh} {count} 至{request.requester}",
            f"Send {what.en} × {count} to {request.requester}",
        )
        action = opens(
            send_instruction,
            {"station": source.id, "request": found.entry.id, "count": count},
            values={"text": viewer.of(words)},
            subject=source.provider,
        )
        again = any(each.instruction.station_id == source.id for each in asked)
        label = (
            viewer.say("再次請派", "Ask again")
            if again
            else viewer.say("請據點派出", "Ask the base")
        )
        take = button(label, action)
    elif request.status is Status.APPROVED and viewer.may(commitments.commit) and not source.base:
        fixed = {"entry": found.entry.id, "source": source.id}
        action = opens(
            commitments.commit,
            fixed,
            values={"count": str(count)},
            subject=subject,
            only=("count", "due"),
        )
        label = viewer.of(commitments.commit.title)
        action |= {"verb": label} | reminder(viewer, asked)
        take = button(label, action, "primary" if number == 1 and not asked else "")
    words_of = html.Span([html.I(f"{number}"), source_words(viewer, source)], className="source")
    return line_with(words_of, take)
