"""Fills the roll with made-up people, in the proportions of a large incident that is under way."""

from itertools import count

HOUSEHOLD = 3
_HOSPITALS = ("馬偕", "國泰", "萬芳", "新光")


def listing(number, source="managers"):
    """Returns the fields of `casualty.add` for a resident of a block with 17 floors of 4 flats."""
    name = "".join(chr(0x4E00 + each) for each in divmod(number, 97)) + "測試"
    floors, flat = divmod(number // HOUSEHOLD, 4)
    block, floor = divmod(floors, 17)
    home = {"block": str(block + 1), "floor": floor + 1, "flat": str(flat + 1)}
    return {"status": "unconfirmed", "source": source, "name": name, **home}


def lists_of(size):
    """Returns listings for nine tenths of `size`, of which a twentieth of `size` are repeats."""
    repeats = size // 20
    residents = range(size - size // 10 - repeats)
    return [*map(listing, residents), *(listing(each, "registry") for each in residents[:repeats])]


class Crowd:
    """Works through the `listed` ids with `do`, which sends a command, and adds the last tenth.

    Of the listed, a third are housed by household and a ninth are marked safe. The last tenth are
    patients, of whom half have left. Totals are reported too, so the patients raise a question.
    `worked` stands in for a ninth, to save time.
    """

    def __init__(self, do, listed, worked=None):
        ninth, self._numbers = worked or len(listed) // 9, count(len(listed))
        do("toll.set", missing=20, trapped=20, evacuated=100)
        for at in range(0, 4 * ninth, HOUSEHOLD):
            household = {"person_ids": listed[at : at + HOUSEHOLD]}
            if at < 3 * ninth:
                do("casualty.shelter", **household, shelter=f"測試旅館 {at % 13}")
            else:
                do("casualty.mark", **household, status="safe")
        colours = ("red", "yellow", "green", "green")
        patients = [do("casualty.triage", triage=colours[at % 4]) for at in range(ninth)]
        for at in range(0, ninth // 2, 3):
            journey = {"hospital": _HOSPITALS[at % 4], "ambulance": f"測試{at % 10}"}
            do("casualty.transport", person_ids=patients[at : at + 3], **journey)
        self._unconfirmed, self.last = listed[4 * ninth + HOUSEHOLD : 8 * ninth], None

    def one(self):
        """Returns the field that names somebody who is unconfirmed, and who is then `last`."""
        self.last = self._unconfirmed.pop()
        return {"person_ids": [self.last]}

    def newcomer(self):
        return listing(next(self._numbers), "relatives")
