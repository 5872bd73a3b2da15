"""Random work on damage cases that are crowded enough for many to be likely duplicates."""

import json
import random
from contextlib import suppress
from datetime import timedelta

from forms.damage.cases import Progress
from forms.fields import Problem
from state.refusal import Conflict, NotFound
from state.registers import CASES, IMPORTS
from tests.kit.ground import LAT, LON, at
from tests.kit.tables import emic_cases

_DISTRICTS = ("中山區", "大安區", "板橋區", "三重區")
_TYPES = ("fallen_tree", "fallen_tree", "flooded_road")


class Casework:
    def __init__(self, site, seed):
        self.site, self.tent, self.chance = site, site.tent, random.Random(seed)
        self.imported = 0

    def _when(self):
        # There are few different times, so that ties have to be broken.
        minutes = 30 * self.chance.randrange(12)
        return f"{self.tent.clock() - timedelta(minutes=minutes):%Y/%m/%d %H:%M}"

    def _place(self):
        return self.chance.choice(["示範路", *(f"示範路 {n} 號" for n in range(1, 9))])

    def _position(self):
        return self.chance.choice(["", *[at(*self.chance.sample(range(0, 200, 10), 2))] * 4])

    def take(self, count):
        cases = json.loads(emic_cases(count, self.imported))
        self.imported += count
        for case in cases:
            east, north = (self.chance.uniform(0, 0.002) for _ in range(2))
            case |= {
                "CASE_DT": self._when(),
                "CASE_LOC": self._place(),
                "TOWN_N": self.chance.choice(_DISTRICTS),
                "COORDINATE": f"{LON + east:.5f},{LAT + north:.5f}",
                "DISASTER_MAIN_TYPE": self.chance.choice(["路樹災情"] * 4 + ["建物毀損", "火災"]),
            }
        reply = self.site.take("cases", json.dumps(cases).encode(), apply=True)
        assert reply.status_code == 200, reply.json

    def _edit(self):
        pick = self.chance.choice
        return pick(
            [
                {"status": pick(list(Progress)).value},
                {"status": pick(list(Progress)).value},
                {"function": pick(["repair", "fire_rescue", "shelter"])},
                {"position": self._position()},
                {"occurred_at": self._when()},
                {"place": self._place()},
                {"district": pick(_DISTRICTS)},
                {"category": pick(["tree", "flood", "road"])},
                {pick(["dead", "injured", "trapped", "missing"]): pick([0, 1, 3])},
                {"in_toll": pick([True, False])},
                {"number": f"C{self.chance.randrange(60)}"},
                {"handling": f"第 {self.tent.incident.seq} 次"},
            ]
        )

    def _command(self):
        pick, incident = self.chance.choice, self.tent.incident
        cases = incident.entries(CASES)
        entry = {"entry": pick(cases).id}
        merged = [each.id for each in cases if each.record.merged_into_id] or [entry["entry"]]
        report = {
            "type": pick(_TYPES),
            "place": pick(_DISTRICTS) + self._place(),
            "position": self._position(),
            "occurred_at": self._when(),
            "trapped": pick([0, 0, 2]),
        }
        of = pick(cases[:5]).record.number
        return pick(
            [
                *[("case.edit", entry | self._edit())] * 8,
                *[("case.report", report)] * 2,
                *[("case.merge", entry | {"of": of, "toll_is_right": True})] * 2,
                ("case.part", {"entry": pick(merged), "since": "go"}),
                ("case.keep", entry),
                ("case.verify", entry | {"second_line": pick(["fire", "police"])}),
            ]
        )

    def step(self):
        """Sends one command, which may be refused. Now and then it imports cases or undoes that."""
        if self.chance.random() < 0.05:
            if files := self.tent.incident.entries(IMPORTS)[1:]:
                self.tent.do("import.undo", entry=files[-1].id)
            else:
                self.take(3)
            return
        type, data = self._command()
        with suppress(Conflict, NotFound, Problem):
            self.tent.do(type, id=f"{self.chance.getrandbits(64):016x}", **data)
