"""A gauge, which is one monitoring point, with its thresholds and its readings."""

from datetime import datetime
from typing import Annotated, NamedTuple

from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Problem, Record, Text
from forms.gauges.quantities import Number, figure, with_unit
from forms.references import AtSite


class GaugeKind(Labelled):
    TILT = "tilt", "傾斜", "Tilt"
    CRACK = "crack", "裂縫寬度", "Crack width"
    SETTLEMENT = "settlement", "沉陷", "Settlement"
    GAS = "gas", "氣體", "Gas"
    WATER = "water", "水位", "Water level"
    OTHER = "other", "其他", "Other"


USUAL_UNITS = {
    GaugeKind.TILT: "°",
    GaugeKind.CRACK: "mm",
    GaugeKind.SETTLEMENT: "mm",
    GaugeKind.GAS: "ppm",
    GaugeKind.WATER: "m",
}
UNIT_PICKS = tuple(Text(each, each) for each in ("°", "″", "mm", "cm", "m", "ppm", "%", "%LEL"))
_MOVEMENTS = (GaugeKind.TILT, GaugeKind.CRACK, GaugeKind.SETTLEMENT)


class Basis(Labelled):
    """What a gauge's thresholds are compared with."""

    VALUE = "value", "讀值", "The reading"
    CHANGE = "change", "累積變化", "Total change"
    HOURLY = "hourly", "一小時變化", "Change in an hour"


class Direction(Labelled):
    EITHER = "either", "正負皆是", "Either sign"
    RISING = "rising", "上升", "Rising"
    FALLING = "falling", "下降", "Falling"


class GaugeLevel(Labelled):
    NORMAL = "normal", "正常", "Normal"
    WARN = "warn", "達警戒值", "Warning"
    STOP = "stop", "達停工值", "Stop level"

    @property
    def rank(self) -> int:
        return list(GaugeLevel).index(self)


class Thresholds(NamedTuple):
    """A gauge's thresholds, with their direction and signs settled."""

    direction: Direction
    warn: float | None
    stop: float | None

    def severity(self, number: float) -> float:
        """Returns a number on a scale on which higher is always worse."""
        if self.direction is Direction.EITHER:
            return abs(number)
        return number if self.direction is Direction.RISING else -number

    def level(self, number: float) -> GaugeLevel:
        """Judges a number. One that is exactly on a threshold has reached it."""
        severity = self.severity(number)
        if self.stop is not None and severity >= self.severity(self.stop):
            return GaugeLevel.STOP
        if self.warn is not None and severity >= self.severity(self.warn):
            return GaugeLevel.WARN
        return GaugeLevel.NORMAL

    def written(self, threshold: float) -> str:
        signs = {Direction.EITHER: "±", Direction.RISING: "≥", Direction.FALLING: "≤"}
        return signs[self.direction] + figure(threshold)


_BY_KIND = Text("留空即依種類：°、mm、ppm、m", "Blank: by kind, °, mm, ppm or m")
_NEVER_DUE = Text("留空即不提醒", "Blank: no reminder")
_FROM_FIRST = Text("累積變化由此算起；留空即第一筆", "For total change. Blank: the first reading")
_REACHED = Text("達到即示警", "Reaching it counts")


class Gauge(Record):
    name: Annotated[str, Line("名稱", "Name", required=True, limit=40)]
    site_id: AtSite = ""
    kind: Annotated[GaugeKind, Choice("種類", "Kind", of=GaugeKind)] = GaugeKind.OTHER
    unit: Annotated[str, Line("單位", "Unit", limit=12, picks="gauge_units", hint=_BY_KIND)] = ""
    minutes: Annotated[
        int | None, Count("量測間隔（分）", "Interval (min)", least=1, most=10_080, hint=_NEVER_DUE)
    ] = None
    warn: Annotated[float | None, Number("警戒值", "Warning threshold", hint=_REACHED)] = None
    stop: Annotated[float | None, Number("停工值", "Stop threshold", hint=_REACHED)] = None
    basis: Annotated[Basis, Choice("比較對象", "Thresholds apply to", of=Basis)] = Basis.VALUE
    direction: Annotated[
        Direction | None,
        Choice("危險方向", "Dangerous direction", of=Direction, blank=Text("自動", "Automatic")),
    ] = None
    baseline: Annotated[float | None, Number("基準值", "Baseline", hint=_FROM_FIRST)] = None
    retired: Annotated[bool, Flag("停止監測", "Retired")] = False
    seen_through: int = 0  # Somebody has reviewed the readings that were entered up to this event.
    judged_after: int = 0  # The readings entered up to this event were under other thresholds.

    def _implied_direction(self) -> Direction:
        """Works out the dangerous direction from the kind and the order of the thresholds.

        People disagree on the sign of a tilt or a settlement, so in doubt both signs count.
        """
        if self.kind is GaugeKind.CRACK and self.basis is Basis.VALUE:
            return Direction.RISING
        given = [each for each in (self.warn, self.stop) if each is not None]
        one_sign = all(each > 0 for each in given) or all(each < 0 for each in given)
        outward = not given or abs(given[0]) <= abs(given[-1])
        if one_sign and (self.kind in _MOVEMENTS or (self.kind is GaugeKind.OTHER and outward)):
            return Direction.EITHER
        if self.basis is not Basis.VALUE:
            return Direction.FALLING if given and given[-1] < 0 else Direction.RISING
        return Direction.FALLING if given and given[-1] < given[0] else Direction.RISING

    @property
    def thresholds(self) -> Thresholds:
        direction = self.direction or self._implied_direction()

        def signed(threshold: float | None) -> float | None:
            as_typed = self.basis is Basis.VALUE and direction is not Direction.EITHER
            if threshold is None or as_typed:
                return threshold
            return 0 - abs(threshold) if direction is Direction.FALLING else abs(threshold)

        return Thresholds(direction, signed(self.warn), signed(self.stop))

    def check(self) -> None:
        limits = self.thresholds
        if limits.warn is None or limits.stop is None:
            return
        if limits.severity(limits.stop) < limits.severity(limits.warn):
            warn, stop = limits.written(limits.warn), limits.written(limits.stop)
            raise Problem(
                f"停工值：{stop} 會比警戒值 {warn} 先達到。請對調，或改危險方向",
                f"Stop threshold: {stop} would be reached before the warning at {warn}. "
                "Swap them, or change the dangerous direction",
                "stop",
            )

    def amount(self, number: float) -> str:
        return with_unit(figure(number), self.unit)

    def judged_amount(self, number: float) -> str:
        """Writes the number that the thresholds apply to. A change always has its sign."""
        return "+" * (self.basis is not Basis.VALUE and number > 0) + self.amount(number)

    @property
    def rule(self) -> Text:
        """Words the thresholds, as in "Total change: warn ±5, stop ±10 mm"."""
        limits = self.thresholds
        named = (("警戒", "warn", limits.warn), ("停工", "stop", limits.stop))
        given = [(zh, en, limits.written(each)) for zh, en, each in named if each is not None]
        if not given:
            return Text("未設門檻", "no thresholds")
        zh = with_unit("、".join(f"{zh} {each}" for zh, _, each in given), self.unit)
        en = with_unit(", ".join(f"{en} {each}" for _, en, each in given), self.unit)
        if self.basis is Basis.VALUE:
            return Text(zh, en)
        return Text(f"{self.basis.label.zh}：{zh}", f"{self.basis.label.en.lower()}: {en}")


class Measured(Record):
    value: Annotated[float, Number("讀值", "Reading", required=True)]


class GaugeReading(Measured):
    at: Annotated[datetime, Moment("量測時間", "Time", required=True)]
    gauge_id: str = ""

    def called(self) -> Text:
        return Text(f"讀值 {figure(self.value)}", f"Reading {figure(self.value)}")


class TabledReading(Record):
    """A reading as a table has it, where its gauge is known only by name."""

    point: Annotated[str, Line("監測點", "Point", limit=200)] = ""
    at: Annotated[datetime, Moment("量測時間", "Time", required=True)]
    value: Annotated[float, Number("讀值", "Reading", required=True)]
    unit: Annotated[str, Line("單位", "Unit", limit=60)] = ""
