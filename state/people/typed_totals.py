"""Asks the sender of a total that the registers or the sites' figures would contradict."""

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.text import joined
from forms.people.asking import Lowered
from forms.people.totals import SiteToll
from state.decision import Decision
from state.features.sites import site_names
from state.incident import Incident
from state.people.accounts import beyond_the_total, by_site
from state.refusal import Conflict, Offer
from state.registers import SITE_TOLLS, TOLL
from state.scene.toll import difference, toll

# These say where the people of a figure are registered, and so where it has to be lowered.
_REGISTERED_IN = {
    "sheltered": Text("各收容所的人數", "the shelters' own counts"),
    "evacuated": Text("疏散登記或安置名單", "the evacuations, or who is housed"),
}
_ON_THE_ROLL = Text("名冊上那些人的狀態", "those people on the roll")


def _ask_if_overruled(decision: Decision, after: Incident) -> None:
    for name, total in decision.sent(Toll).items():
        count, label = getattr(toll(after), name) or 0, Toll.label(name)
        if total is not None and total < count:
            where = _REGISTERED_IN.get(name, _ON_THE_ROLL)
            raise Conflict(
                f"{label.zh}：已登記 {count:,} 人，所以填 {total:,} 仍會顯示 {count:,}。"
                f"人數真的少了，請更新{where.zh}",
                f"{label.en}: {count:,} are registered, so {count:,} will be shown and not "
                f"{total:,}. If there are fewer now, update {where.en}",
                name,
                offers=[Offer(Text("仍記下這筆回報", "Record this report anyway"), {"ask": False})],
            )


def _left_over(decision: Decision, after: Incident) -> dict[str, int]:
    """Returns by how many the sites exceed each figure that the command reported."""
    sums, sent = beyond_the_total(after), decision.sent(Toll)
    return {
        name: count - (getattr(toll(after), name) or 0)
        for name, count in sums.items()
        if sent.get(name) is not None
    }


def _lowered_tolls(after: Incident, over: dict[str, int]) -> dict[str, tuple[Toll, Toll]]:
    """Returns the toll before and after, of each site that has enough unlisted people to lose."""
    found = {}
    for id, account in by_site(after).items():
        if id and all(account.unlisted[name] >= count for name, count in over.items()):
            fewer = {name: getattr(account.toll, name) - count for name, count in over.items()}
            found[id] = account.toll, account.toll.model_copy(update=fewer)
    return found


def _at_site(after: Incident, site_id: str, tolls: tuple[Toll, Toll]) -> Text:
    name, moved = site_names(after)[site_id], difference(*tolls)
    return Text(f"{name}：{moved.zh}", f"{name}: {moved.en}")


def _which_site(after: Incident, over: dict[str, int]) -> Conflict:
    fewer = joined(
        Text(f"{label.zh}比各災點合計少 {count} 人", f"{label.en} is {count} below the sites' sum")
        for name, count in over.items()
        for label in [Toll.label(name)]
    )
    offers = [
        Offer(_at_site(after, id, tolls), {"lowered_at": id})
        for id, tolls in _lowered_tolls(after, over).items()
    ]
    later = Text("先改總數，災點稍後再改", "Change only the total for now")
    return Conflict(
        f"{fewer.zh}。是哪個災點少了？",
        f"{fewer.en}. Which site has fewer?",
        next(iter(over)),
        offers=[*offers, Offer(later, {"ask": False, "lowered_at": ""})],
    )


def _reconcile(decision: Decision, entry_id: str) -> None:
    given = decision.given(Lowered)
    asking = given.ask and decision.live
    if not (asking or given.lowered_at):
        return
    after = decision.incident.trial(decision.changes, decision.stamp())
    if asking:
        _ask_if_overruled(decision, after)
    if not (over := _left_over(decision, after)):
        return
    tolls = _lowered_tolls(after, over).get(given.lowered_at)
    if tolls is None:
        raise _which_site(after, over)
    stored = decision.latest(SITE_TOLLS, given.lowered_at) or SiteToll()
    fewer = {name: getattr(tolls[1], name) for name in over}
    noted = stored.reported_in | dict.fromkeys(over, decision.seq)
    decision.save_record(
        SITE_TOLLS, given.lowered_at, stored.model_copy(update=fewer | {"reported_in": noted})
    )
    decision.note(*_at_site(after, given.lowered_at, tolls))


FOLLOWERS = ((TOLL, _reconcile),)
