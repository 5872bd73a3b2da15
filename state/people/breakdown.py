"""Words who is behind the figures of an account, for the screen and for paper alike."""

from collections.abc import Iterator

from forms.fields import Text
from forms.scene.casualties import Status
from state.people.accounts import Account


def _counted(*counts: tuple[Text, int]) -> list[Text]:
    return [Text(*(f"{e} {count:,}" for e in label)) for label, count in counts if count > 0]


def _sought_in_bulk(account: Account) -> int:
    return account.unlisted["missing"] + account.unlisted["trapped"]


def _nameless(account: Account) -> int:
    hurt = account.unlisted["dead"] + account.unlisted["injured"]
    return account.nameless + _sought_in_bulk(account) + hurt


def accounted_for(account: Account) -> list[Text]:
    count, unlisted = account.count, account.unlisted
    hurt = count(Status.RESCUED, Status.INJURED, Status.HOSPITAL, Status.TREATED)
    return _counted(
        (Text("平安", "Safe"), account.safe),
        (Status.AWAY.label, count(Status.AWAY)),
        (Text("救出或受傷", "Rescued or hurt"), hurt + unlisted["injured"]),
        (Status.DEAD.label, count(Status.DEAD) + unlisted["dead"]),
    )


def not_accounted_for(account: Account) -> list[Text]:
    sought = account.sought + _sought_in_bulk(account)
    if sought + account.unconfirmed > account.unaccounted:
        # Some unconfirmed names belong to people who have been counted without a name.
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


def cautions(account: Account) -> Iterator[Text]:
    """Yields the reasons why somebody may be counted twice."""
    if (nameless := _nameless(account)) and account.unconfirmed:
        yield Text(
            f"傷亡、失蹤或受困的人裡有 {nameless} 人還不知道姓名，可能就在失聯名單裡。",
            f"Casualties with no name yet, who may be among the unconfirmed: {nameless}.",
        )
    if account.excess > 0:
        yield Text(
            f"清點的人比應有人數多 {account.excess} 人，可能有人重複登記，或應有人數有誤。",
            f"The count exceeds the known total by {account.excess}. Somebody may be listed twice, "
            "or the total may be wrong.",
        )
