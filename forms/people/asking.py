"""The fields by which a screen offers to answer a question about the toll before it is changed."""

from typing import Annotated

from forms.fields import Choice, Flag, Link, Record
from forms.scene.casualties import CountedAs


class Asking(Record):
    """With `ask`, the sender is at a screen and would rather be asked now than find out later.

    A command that has waited offline is never held up by such a question.
    """

    ask: Annotated[bool, Flag("有疑問先問", "Ask if in doubt", hidden=True)] = False


class Counted(Asking):
    counted: Annotated[
        CountedAs | None,
        Choice("先前算在哪一項", "How they were counted", of=CountedAs, hidden=True),
    ] = None


class Lowered(Asking):
    lowered_at: Annotated[
        str, Link("人數減少的災點", "The site that has fewer", to="sites", hidden=True)
    ] = ""


ASK = {"ask": True}
