"""Sends random commands to a post, and keeps its own counts, sharing no code with the product."""

from datetime import timedelta

from tests.kit.tent import DESK, PLANNING

HERE = {"district": "中山區"}
NUMERALS = "零一二三四五六七八九"


def engines(count):
    return [{"name": "消防車", "count": count}] * bool(count)


class Shift:
    """A run of random work at a post, and the counts that should result from it.

    Each `_do_` method sends its commands, if it can, and updates those counts itself.
    """

    def __init__(self, tent, random):
        self.tent, self.random = tent, random
        self.sent, self.names = [], iter(random.sample(range(1, 200), 199))
        self.units, self.crews, self.people, self.cases = {}, {}, {}, {}
        self.evacuations, self.shelters = {}, {}
        self.reported = {}  # for each figure, its total and when that was true
        self.sheltered = []  # when the shelters' sum changed, and to what

    def step(self):
        self.tent.clock.advance(minutes=self.random.randint(2, 9))
        doings = sorted(name for name in dir(self) if name.startswith("_do_"))
        getattr(self, self.random.choice(doings))()

    def send(self, type, /, by=PLANNING, **data):
        id = self.tent.do(type, by, **data)
        self.sent.append((type, by, id, data))
        return id

    def some(self, among, fits=lambda each: True):
        """Returns a random (id, record) from `among` that fits, or (None, None) if none does."""
        ids = [id for id, each in among.items() if fits(each)]
        id = self.random.choice(ids) if ids else None
        return id, among.get(id)

    def count(self, most=20):
        return self.random.randint(1, most)

    def respelt(self, number):
        spellings = [f"搜救{number}", f"搜救 {number:03}"]
        spellings.append("搜救" + "".join(NUMERALS[int(digit)] for digit in str(number)))
        return self.random.choice(spellings)

    def _do_retry(self):
        if self.sent:
            type, by, id, data = self.random.choice(self.sent)
            self.tent.do(type, by, id=id, **data)

    def _do_check_in(self):
        number, people, fleet = next(self.names), self.count(), self.count(4)
        name = self.respelt(number)
        id = self.send("unit.check_in", DESK, name=name, people=people, resources=engines(fleet))
        self.units[id] = {"number": number, "came": [people, fleet], "here": [people, fleet]}

    def _do_reinforce(self):
        _, unit = self.some(self.units, lambda each: each["here"][0])
        if unit:
            more = {"name": self.respelt(unit["number"]), "people": self.count()}
            self.send("unit.check_in", **more, **self.tent.asked("unit.check_in", **more)[0])
            unit["came"][0] += more["people"]
            unit["here"][0] += more["people"]

    def _do_rename(self):
        id, unit = self.some(self.units)
        if unit:
            unit["number"] = next(self.names)
            self.send("unit.edit", entry=id, name=self.respelt(unit["number"]))

    def _do_part_leaves(self):
        id, unit = self.some(self.units, lambda each: each["here"][0] > 1)
        if unit:
            people, fleet = self.count(unit["here"][0] - 1), self.random.randint(0, unit["here"][1])
            self.send("unit.leave", entry=id, people=people, resources=engines(fleet))
            unit["here"] = [unit["here"][0] - people, unit["here"][1] - fleet]

    def _do_all_leave(self):
        id, unit = self.some(self.units, lambda each: each["here"][0])
        if unit:
            self.send("unit.leave", entry=id, if_inside="out")
            unit["here"] = [0, 0]
            for crew in self.crews.values():
                crew["inside"] *= crew["unit"] != id

    def _do_some_return(self):
        id, unit = self.some(self.units, lambda each: each["here"][0] < each["came"][0])
        if unit:
            away = [came - here for came, here in zip(unit["came"], unit["here"], strict=True)]
            people, fleet = self.count(away[0]), self.random.randint(0, away[1])
            self.send("unit.return", entry=id, people=people, resources=engines(fleet))
            unit["here"] = [unit["here"][0] + people, unit["here"][1] + fleet]

    def _do_relieve(self):
        id, unit = self.some(self.units, lambda each: each["here"][0] > 1)
        if unit:
            fresh, tired = self.count(), self.count(unit["here"][0] - 1)
            self.send("unit.relieve", entry=id, fresh_people=fresh, people=tired)
            unit["came"][0] += fresh
            unit["here"][0] += fresh - tired

    def _do_crew_in(self):
        unit_id, unit = self.some(self.units, lambda each: each["here"][0])
        if unit:
            people, name = self.count(5), f"{len(self.crews) + 1}組"
            id = self.send("crew.add", unit=self.respelt(unit["number"]), name=name, people=people)
            self.crews[id] = {"unit": unit_id, "name": name, "inside": people}

    def _do_crew_again(self):
        _, crew = self.some(self.crews, lambda each: each["inside"])
        if crew:
            unit = self.respelt(self.units[crew["unit"]]["number"])
            again = {"unit": unit, "name": crew["name"], "people": crew["inside"]}
            self.send("crew.add", **again, **self.tent.asked("crew.add", **again)[0])

    def _do_crew_out(self):
        id, crew = self.some(self.crews, lambda each: each["inside"])
        if crew:
            self.send("crew.exit", entry=id)
            crew["inside"] = 0

    def _do_report(self):
        name, total = self.random.choice(["injured", "evacuated", "sheltered"]), self.count(300)
        # Half a minute keeps a late report from sharing its instant with anything else.
        ago = timedelta(minutes=self.random.choice([0, 0, 20, 90]))
        when = self.tent.clock() - (ago and ago + timedelta(seconds=30))
        if total not in (self.figures()[name], self.reported.get(name, (None,))[0]):
            self.send("toll.set", at=when.isoformat(), recounted=True, **{name: total})
            if name not in self.reported or when >= self.reported[name][1]:
                self.reported[name] = total, when

    def _do_evacuate(self):
        count = self.count(150)
        place = f"{next(self.names)}號"
        self.evacuations[self.send("evacuation.add", place=place, actual=count, **HERE)] = count

    def _do_strike_evacuation(self):
        id, _ = self.some(self.evacuations)
        if id:
            self.send("evacuation.strike", entry=id)
            del self.evacuations[id]

    def _do_shelter(self):
        (id, _), count = self.some(self.shelters), self.count(100)
        if id and self.random.random() < 0.7:
            self.send("shelter.edit", entry=id, unsplit=count)
        else:
            id = self.send("shelter.add", name=f"飯店{next(self.names)}", unsplit=count, **HERE)
        self.shelters[id] = count
        self.sheltered.append((self.tent.clock(), sum(self.shelters.values())))

    def _do_list_person(self):
        status = self.random.choice(["dead", "missing", "trapped"])
        self.people[self.send("casualty.add", status=status)] = {"status": status, "into": None}

    def _alone(self, among):
        """Returns the records that are not merged into another and have none merged into them."""
        firsts = {each["into"] for each in among.values()}
        return {id: each for id, each in among.items() if not each["into"] and id not in firsts}

    def _do_merge_people(self):
        id, person = self.some(self._alone(self.people))
        standing = {key: each for key, each in self.people.items() if key != id}
        into, _ = self.some(standing, lambda each: person == each)
        if into:
            self.send("casualty.merge", entry=id, into=into)
            person["into"] = into

    def _do_part_people(self):
        id, person = self.some(self.people, lambda each: each["into"])
        if person:
            self.send("casualty.part", entry=id)
            person["into"] = None

    def _do_report_case(self):
        trapped = self.count(5)
        id = self.send("case.report", type="fallen_tree", place="中山區甲路", trapped=trapped)
        self.cases[id] = {"trapped": trapped, "into": None}

    def _do_merge_cases(self):
        id, case = self.some(self._alone(self.cases))
        others = {key: each for key, each in self.cases.items() if key != id}
        into, _ = self.some(others, lambda each: not each["into"])
        if case and into:
            self.send("case.merge", entry=id, of=into)
            case["into"] = into

    def _do_reopen_case(self):
        id, case = self.some(self.cases, lambda each: each["into"])
        if case:
            type, data = self.random.choice([("case.part", {}), ("case.edit", {"status": "new"})])
            self.send(type, entry=id, **data)
            case["into"] = None

    def _sheltered(self):
        now = self.sheltered[-1][1] if self.sheltered else None
        if "sheltered" not in self.reported:
            return now
        total, when = self.reported["sheltered"]
        then = [count for at, count in self.sheltered if at <= when][-1:]
        most = max([*then, *(count for at, count in self.sheltered if at > when)], default=0)
        return (now or 0) + max(total - most, 0)

    def figures(self):
        standing = [each["status"] for each in self.people.values() if not each["into"]]
        totals = {name: total for name, (total, _) in self.reported.items()}
        evacuated = [sum(self.evacuations.values())] * bool(self.evacuations)
        evacuated += [totals["evacuated"]] if "evacuated" in totals else []
        return {name: standing.count(name) or None for name in ("dead", "missing", "trapped")} | {
            "injured": totals.get("injured"),
            "evacuated": max(evacuated, default=None),
            "sheltered": self._sheltered(),
        }

    def strength(self, when):
        """Returns (people, vehicles): on scene if `when` is "here", or ever mobilised if "came"."""
        return tuple(sum(each[when][index] for each in self.units.values()) for index in (0, 1))

    def inside(self):
        return sum(each["inside"] for each in self.crews.values())

    def trapped_in_cases(self):
        groups = {}
        for id, case in self.cases.items():
            groups.setdefault(case["into"] or id, []).append(case["trapped"])
        return sum(map(max, groups.values()))
