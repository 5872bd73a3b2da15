"""Records the identification of the dead, and their release to the family."""

from typing import Annotated

from forms.fields import Line, Record, Text
from forms.scene.casualties import Status
from forms.scene.persons import Person
from state.decision import Decision, Late, Target
from state.people.matches import may_be_the_name
from state.refusal import Conflict
from state.registers import CASUALTIES
from state.scene.listings import change, person_of, personal_command


class Identifying(Record):
    name: Annotated[str, Line("姓名", "Name", limit=60, required=True)]
    identified_by: Annotated[
        str, Line("指認人或鑑定方式", "Identified by (who or how)", required=True)
    ]
    mortuary: Annotated[str, Line("遺體停放處", "Body is at", limit=60)] = ""


class Releasing(Record):
    released_to: Annotated[
        str, Line("領回人（姓名、關係）", "Released to (name, relation)", required=True)
    ]


def _deceased(decision: Decision) -> Person:
    person = person_of(decision.incident, decision.target(CASUALTIES))
    if person.status is not Status.DEAD:
        name = person.called
        raise Conflict(f"{name.zh} 未登記為死亡", f"{name.en} is not listed as dead", "entry")
    return person


@personal_command("identify", "identified", Text("確認身分", "Identify"), Target, Identifying, Late)
def identify(decision: Decision) -> None:
    person, name = _deceased(decision), decision.given(Identifying).name
    if person.fact("identified_at") and not may_be_the_name(
        name, known := person.fact("name") or ""
    ):
        raise Conflict(
            f"姓名：已確認為 {known}。若有誤請用「修改」更正",
            f"Name: identified already as {known}. If that is wrong, correct it under Edit",
            "name",
        )
    change(decision, person.id, identified_at=decision.at, **decision.sent(Identifying))
    if not person.fact("identified_at"):
        decision.note("罹難者 1 人已確認身分", "One of the dead has been identified")


@personal_command(
    "release", "released", Text("發還家屬", "Release to the family"), Target, Releasing, Late
)
def release(decision: Decision) -> None:
    person = _deceased(decision)
    if not person.fact("identified_at"):
        raise Conflict(
            "身分尚未確認，請先按「確認身分」",
            "They have not been identified: do that first",
            "entry",
        )
    if not person.fact("released_at"):
        change(decision, person.id, released_at=decision.at, **decision.sent(Releasing))
        decision.note("罹難者 1 人已發還家屬", "One of the dead has been released to the family")
    elif (to := person.fact("released_to") or "") != decision.given(Releasing).released_to:
        raise Conflict(
            f"領回人：已登記發還給 {to}。若有誤請用「修改」更正",
            f"Released to: released already to {to}. If that is wrong, correct it under Edit",
            "released_to",
        )
