"""The commands that a busy post is sent, for benchmarks and storms."""

from itertools import count

COLOURS = ("red", "yellow", "green", "green")
HOSPITALS = ("馬偕", "臺大", "榮總")


def traffic(writer):
    """Yields one writer's commands for ever, each as its id, type and data.

    Every 20 have 7 about patients, 6 about crews, 2 check-ins, 1 need and 4 log lines. Each command
    is accepted if the writer's earlier ones have been, whatever other writers do.
    """
    for number in count(1):
        name = f"{writer}-{number}"
        for step, (type, data) in enumerate(_round(name, writer, number)):
            yield f"{name}-{step}", type, data


def _round(name, writer, number):
    unit, crew = f"搜救隊 {name}", f"{name}-1"

    def triage(more):
        return "casualty.triage", {"triage": COLOURS[(number + more) % len(COLOURS)]}

    def transport(step):
        trip = {"hospital": HOSPITALS[number % len(HOSPITALS)], "ambulance": f"救護 {writer}"}
        return "casualty.transport", {"person_ids": [f"{name}-{step}"]} | trip

    def line(step):
        return "log.add", {"text": f"回報 {name}-{step}"}

    engine = [{"name": "消防車", "count": 1}]
    return [
        ("unit.check_in", {"name": unit, "people": 6, "resources": engine}),
        ("crew.add", {"unit": unit, "name": "甲組", "people": 3, "pressure": 300}),
        triage(0),
        line(3),
        ("crew.air", {"entry": crew, "pressure": 260}),
        triage(1),
        transport(2),
        line(7),
        ("crew.exit", {"entry": crew}),
        ("unit.check_in", {"name": f"志工隊 {name}", "people": 4}),
        triage(2),
        ("need.set", {"group": "logistics", "work": "供水", "resource": writer, "need": number}),
        ("crew.enter", {"entry": crew, "pressure": 300}),
        line(13),
        transport(5),
        ("crew.air", {"entry": crew, "pressure": 250}),
        triage(3),
        transport(10),
        line(18),
        ("crew.exit", {"entry": crew}),
    ]
