"""Words who is behind the figures of an account, for the screen and for paper alike."""

from collections.abc import Iterator

from forms.briefing import Toll
from forms.fields import Text
from forms.scene.casualties import Status
from state.people.accounts import Account


def _counted(*counts: tuple[Text, int]) -> list[Text]:
    return [Text(*(f"{e} {count:,}" for e in label)) for label, count in counts if count > 0]


def _sought_in_bulk(account: Account) -> int:
    return account.unlisted["missing"] + account.unlisted["trapped"]


def _nameless(account: Account) -> int:
    hurt = account.unlisted["dead"] + account.unlisted["injured"] + account.only_rescued
    return account.nameless + _sought_in_bulk(account) + hurt


def accounted_for(account: Account) -> list[Text]:
    count, unlisted = account.count, account.unlisted
    hurt = count(Status.RESCUED, Status.INJURED, Status.HOSPITAL, Status.TREATED)
    return _counted(
        (Text("平安", "Safe"), account.safe),
        (Status.AWAY.label, count(Status.AWAY)),
        (Text("救出或受傷", "Rescued or hurt"), hurt + unlisted["injured"] + account.only_rescued),
        (Status.DEAD.label, count(Status.DEAD) + unlisted["dead"]),
    )


def has_unmatched_names(account: Account) -> bool:
    """Says whether some unconfirmed names belong to people who were counted without a name."""
    sought = account.sought + _sought_in_bulk(account)
    return bool(account.unconfirmed) and sought + account.unconfirmed > account.unaccounted


def not_accounted_for(account: Account) -> list[Text]:
    sought = account.sought + _sought_in_bulk(account)
    if has_unmatched_names(account):
        rest = Text("其餘", "Others"), account.unaccounted - sought
        return _counted((Text("失蹤或受困", "Missing or trapped"), sought), rest)
    return _counted(
        (Text("失蹤或受困", "Missing or trapped"), sought),
        (Text("名冊上失聯", "Unconfirmed by name"), account.unconfirmed),
        (Text("沒有姓名", "With no name"), account.unaccounted - sought - account.unconfirmed),
    )


def is_upper_bound(account: Account) -> bool:
    """Says whether "not accounted for" may count somebody by name and again without one."""
    nameless = _nameless(account)
    return account.known.people is None and bool(account.unconfirmed and nameless)


def about_the_rescued(account: Account) -> Iterator[Text]:
    """Says why a count of the rescued has not raised "accounted for" by as many."""
    if count := account.rescued_not_added:
        yield Text(
            f"救出的人有 {count} 人可能已算在平安、受傷或死亡裡，所以沒有另加進已確認下落。"
            "確定沒算過，請加進「受傷」，或「應有人數」裡的「已清點平安」。",
            f"Of the rescued, {count} may be among the safe, injured or dead, so they are not "
            'added to those accounted for. If they are not, add them to "Injured", or to '
            '"Counted safe" under Known total.',
        )


def disagreement(name: str, at_sites: int, total: int) -> Text:
    label = Toll.label(name)
    return Text(
        f"{label.zh}：各災點合計 {at_sites} 人，總數卻是 {total} 人",
        f"{label.en}: the sites add up to {at_sites}, but the total is {total}",
    )


def cautions(account: Account) -> Iterator[Text]:
    """Yields the reasons why somebody may be counted twice."""
    if (nameless := _nameless(account)) and account.unconfirmed:
        yield Text(
            f"傷亡、失蹤或受困的人裡有 {nameless} 人還不知道姓名，可能就在失聯名單裡。",
            f"Casualties with no name yet, who may be among the unconfirmed: {nameless}.",
        )
    yield from about_the_rescued(account)
    if account.excess > 0:
        yield Text(
            f"清點的人比應有人數多 {account.excess} 人，可能有人重複登記，或應有人數有誤。",
            f"The count exceeds the known total by {account.excess}. Somebody may be listed twice, "
            "or the total may be wrong.",
        )
