"""An EOC, a staging base and a post, on one installation or on several."""

from dashboard.exchange.bundles import read_sealed, seal, unseal
from dashboard.outward.courier import Neighbourhood
from forms.city.link import UPLINK, Letter
from state.city.boards import BOARDS
from state.city.bundles import make_bundle, take_bundle
from state.city.keys import pair
from state.city.letters import waiting
from state.city.links import take_call
from state.city.overlaps import unsettled
from state.registers import REGISTERS
from tests.kit.examples import COMMAND, DESK, PHONE, SECTIONS, STAFF, Example
from tests.kit.ground import at
from tests.kit.tent import PLANNING, Tent

DISPATCH = (*COMMAND, "eoc")


def read(tent, board):
    return BOARDS[board](tent.incident, tent.clock())


class Wire:
    """A station on its own installation, linked to an EOC. The test carries each bundle itself."""

    def __init__(self, folder, centre, name, level="forward_post", **opening):
        self.centre = centre
        self.tent = Tent(folder / name, name=name, level=level, **opening)
        self.tent.clock = self.tent.post.clock = centre.clock
        self.key_id = centre.do(
            "link.issue_key", name=name, holder="base" if level == "staging_base" else "post"
        )
        self.secret = centre.post.links.issued(centre.id, self.key_id)
        self.tent.post.keep(self.tent.id, PLANNING, "link.paired", pair)
        self.sync()

    def _carried(self, bundle, direction):
        key = self.secret.key
        return unseal(read_sealed(seal(bundle, key, direction)), key, direction)

    def up(self, most=20):
        return self._carried(make_bundle(self.tent.incident, UPLINK, self.tent.clock(), most), "up")

    def down(self, most=20):
        return self._carried(
            make_bundle(self.centre.incident, self.tent.id, self.tent.clock(), most), "down"
        )

    def deliver(self, bundle, live=True):
        if bundle.level == "eoc":
            return take_bundle(self.tent.post, self.tent.id, UPLINK, bundle, live=live)
        return take_call(self.centre.post, self.secret, bundle, live=live)

    @property
    def waiting(self):
        ends = ((self.tent, UPLINK), (self.centre, self.tent.id))
        return tuple(len(waiting(tent.incident, peer)) for tent, peer in ends)

    def sync(self):
        for _ in range(20):
            self.deliver(self.up())
            self.deliver(self.down())
            if self.waiting == (0, 0):
                return
        raise AssertionError(f"still waiting: {self.waiting}")


def sync(*wires):
    for wire in wires * 3:
        wire.sync()


def go_round(tent):
    for _ in range(2):
        Neighbourhood(tent.post).go_round(tent.post.incidents())


_NEED = {"group": "engineering", "work": "清運", "need": 3}
# The commands that set up a `City`, as (station, id, type, data).
FURNISHING = [
    ("centre", "digger", "stock.add", {"name": "怪手", "count": 9, "provider": "示範營造", "position": at(900, 0), "phone": PHONE}),
    ("centre", "key", "link.issue_key", {"name": "松江"}),
    ("post", "item", "catalogue.set", {"name": "千斤頂", "category": "equipment"}),
    *(("post", name, "need.set", _NEED | {"resource": name}) for name in ("挖土機", "吊車", "發電機", "傾卸車", "抽水機")),
    *(("post", f"ask-{name}", "request.raise", {"entry": name, "note": f"洽 {PHONE}"}) for name in ("挖土機", "吊車", "發電機", "傾卸車")),
    *(("post", f"yes-{name}", "request.approve", {"entry": f"ask-{name}", "refer": True}) for name in ("挖土機", "傾卸車")),
    *(("post", name, "request.commit", {"entry": "ask-挖土機", "provider": name, "count": 1}) for name in ("coming", "here")),
    ("post", "came", "commitment.arrive", {"entry": "here"}),
    ("post", "asked", "message.write", {"entry": "ask-挖土機", "text": "何時到？"}),
    ("post", "report", "report.issue", {"approver": "王○明", "support": f"飲水，洽 {PHONE}\n帳篷"}),
    *(("post", f"toll-{count}", "toll.set", {"trapped": count, "reason": f"洽 {PHONE}"}) for count in (7, 15)),
    ("post", "toll", "toll.set", {"dead": 4}),
    *(("centre", f"case-{n}", "case.report", {"type": "collapse", "place": f"{n}路", "dead": n}) for n in (1, 2, 3)),
    ("centre", "order", "instruction.send", {"text": "回報瓦斯"}),
    *(("base", name, "unit.check_in", {"name": name, "people": 9, "phone": PHONE}) for name in ("甲隊", "乙隊")),
    ("base", "sent", "team.send", {"entry": "甲隊", "to": "測試事件"}),
    ("centre", "query", "instruction.send", {"text": "回報油料"}),
    ("closed", "unit", "unit.check_in", {"name": "丁隊", "people": 5}),
    ("closed", "close", "incident.close", {"despite": "anything"}),
]  # fmt: skip
# For each command, the station that takes it and an example. An entry such as "$requests.0" stands
# for an id that the other end of the link made; see `City.data`.
EXAMPLES = {
    "catalogue.set": ("post", Example(SECTIONS, {"name": "挖土機", "aliases": "怪手、小怪手"})),
    "catalogue.strike": ("post", Example(SECTIONS, {"entry": "千斤頂"})),
    "request.raise": ("post", Example(SECTIONS, {"entry": "抽水機", "count": 2})),
    "request.approve": ("post", Example(COMMAND, {"entry": "ask-吊車"})),
    "request.cancel": ("post", Example(SECTIONS, {"entry": "ask-發電機"})),
    "request.commit": ("centre", Example(DISPATCH, {"entry": "$requests.0", "source": "digger"})),
    "request.decline": ("centre", Example(DISPATCH, {"entry": "$requests.1", "grounds": "無車"})),
    "commitment.depart": ("post", Example(COMMAND, {"entry": "coming"})),
    "commitment.withdraw": ("post", Example(COMMAND, {"entry": "coming"})),
    "commitment.arrive": ("post", Example(STAFF, {"entry": "coming"})),
    "commitment.release": ("post", Example(SECTIONS, {"entry": "here"})),
    "message.read": ("centre", Example(DISPATCH, {"entry": "$messages.-1"})),
    "message.write": ("centre", Example(DISPATCH, {"entry": "$requests.0", "text": "一小時內"})),
    "paper.acknowledge": ("centre", Example(DISPATCH, {"entry": "$received.0"})),
    "bulletin.acknowledge": ("centre", Example(DISPATCH, {"entry": "$bulletins.0"})),
    "bulletin.acknowledge_all": ("centre", Example(DISPATCH, {"entry": "$bulletins.-1"})),
    "instruction.send": ("centre", Example(DISPATCH, {"text": "撤離", "urgent": True})),
    "instruction.acknowledge": ("post", Example(COMMAND, {"entry": "$instructions.0", "reply": "已關"})),
    "team.send": ("base", Example(COMMAND, {"entry": "乙隊", "to": "測試事件"})),
    "team.arrive": ("post", Example(DESK, {"entry": "$teams.0"})),
    "team.read": ("post", Example(DESK, {"entry": "$teams.0"})),
    "team.release": ("base", Example(COMMAND, {"entry": "$teams.0"})),
    "reply.read": ("centre", Example(DISPATCH, {"entry": "$replies.0"})),
    "support.add": ("centre", Example(DISPATCH, {"entry": "$received.0", "text": "照明車"})),
    "support.take": ("centre", Example(DISPATCH, {"entry": "$support_items.0"})),
    "support.close": ("centre", Example(DISPATCH, {"entry": "$support_items.0", "outcome": "provided"})),
    "support.reopen": ("centre", Example(DISPATCH, {"entry": "$support_items.1"})),
    "support.read": ("post", Example(COMMAND, {"entry": "$support_items.1"})),
    "leftover.end": ("centre", Example(DISPATCH, {"entry": "$leftovers.0"})),
    "leftover.hand_over": ("centre", Example(DISPATCH, {"entry": "$leftovers.0", "to": "據點"})),
    "link.issue_key": ("centre", Example(COMMAND, {"name": "大安", "holder": "base"})),
    "link.revoke_key": ("centre", Example(COMMAND, {"entry": "key"})),
    "link.dismiss": ("centre", Example(DISPATCH, {"entry": "$inbox.-1"})),
    "alert_feed.set": ("post", Example(COMMAND, {"url": "http://alerts.test/feed"})),
    "overlap.settle": ("centre", Example(DISPATCH, {"subtotal": "$overlap"})),
    "aftermath.set": ("centre", Example(DISPATCH, {"entry": "$closed", "trapped": 0, "account": "已全數救出"})),
    "overlap.confirm_all": ("centre", Example(DISPATCH)),
    "overlap.reopen": ("centre", Example(DISPATCH, {"entry": "$settlements.0"})),
    "station.place": ("centre", Example(DISPATCH, {"entry": "$stations.0", "district": "中山"})),
    "link.end": ("post", Example(COMMAND)),
}  # fmt: skip


class City:
    """An EOC, a base, a post and a closed station on one installation, with data for `EXAMPLES`."""

    def __init__(self, tent, drill=False):
        self.post = tent
        self.centre = tent.beside(name="應變中心", level="eoc", drill=drill)
        self.base = tent.beside(name="據點", level="staging_base", position=at(0, 900), drill=drill)
        self.closed = tent.beside(name="舊址", level="scene_station", drill=drill)
        go_round(tent)
        for station, id, type, data in FURNISHING:
            getattr(self, station).do(type, id=id, **data)
        go_round(tent)
        query = tent.incident.entries(REGISTERS["instructions"])[1]
        tent.do("instruction.acknowledge", entry=query.id, reply=f"剩半桶，洽 {PHONE}")
        answered = read(self.centre, "stations")["support"][1]
        self.centre.do("support.close", entry=answered["id"], outcome="provided")
        go_round(tent)
        self.centre.do("overlap.settle", subtotal=unsettled(self.centre.incident)[0].subject.id)
        bundle = make_bundle(tent.incident, UPLINK, tent.clock())
        unknown = {"letters": (Letter(letter_id="new", kind="hologram"),)}
        take_bundle(
            tent.post, self.centre.id, tent.id, bundle.model_copy(update=unknown), live=True
        )

    def data(self, type):
        station, example = EXAMPLES[type]
        if example.data.get("subtotal") == "$overlap":
            return {"subtotal": unsettled(self.centre.incident)[0].subject.id}
        entry = example.data.get("entry", "")
        if entry == "$closed":
            return example.data | {"entry": self.closed.id}
        if not entry.startswith("$"):
            return example.data
        register, index = entry[1:].split(".")
        if register not in REGISTERS:
            listed = read(getattr(self, station), "stations")[register]
            return example.data | {"entry": listed[int(index)]["id"]}
        entries = getattr(self, station).incident.entries(REGISTERS[register])
        return example.data | {"entry": entries[int(index)].id}
