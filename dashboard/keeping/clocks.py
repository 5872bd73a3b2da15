"""Checks the laptop's clock against the times in the log and against the devices' clocks."""

from datetime import UTC, datetime, timedelta
from statistics import median_low

from forms.fields import Text
from forms.fields.text import several
from forms.fields.times import span_in_words
from state.steady_clock import SteadyClock

BEHIND_THE_LOG = timedelta(seconds=30)
DISAGREEING = timedelta(minutes=2)
_FEW_DEVICES = 3
_YEAR_2100 = 4_102_444_800_000  # in milliseconds


class Clocks:
    def __init__(self, clock: SteadyClock) -> None:
        self._clock = clock
        # For each socket, its device and how far that device's clock is ahead of the post's.
        self._ahead: dict[str, tuple[str, timedelta]] = {}

    def hear(self, socket: str, device: str, milliseconds: object) -> None:
        """Records how far a screen's clock is ahead of the post's.

        A screen reports its own time when it connects, and it reconnects when either clock jumps.
        """
        if isinstance(milliseconds, int | float) and 0 <= milliseconds < _YEAR_2100:
            lead = datetime.fromtimestamp(milliseconds / 1000, UTC) - self._clock()
            self._ahead[socket] = device, lead

    def forget(self, socket: str) -> None:
        self._ahead.pop(socket, None)

    @property
    def behind(self) -> bool:
        return self._clock.behind >= BEHIND_THE_LOG

    def _against_the_log(self) -> Text | None:
        if not self.behind:
            return None
        span = span_in_words(self._clock.behind)
        return Text(
            f"筆電時鐘比日誌慢 {span.zh}。計時不受影響，請校正筆電的時間",
            f"The laptop's clock is {span.en} behind the log. Timers stay true. Set it right",
        )

    def _against_devices(self) -> Text | None:
        """Returns a warning if devices' clocks disagree with the post's, or None.

        A single wrong tablet among many causes no warning here. Only its own screen warns of it.
        """
        leads = dict(self._ahead.values()).values()
        off = [each for each in leads if abs(each) >= DISAGREEING]
        if not off or (len(off) == 1 and len(leads) > _FEW_DEVICES):
            return None
        lead = median_low(off)
        span, (zh, en) = (
            span_in_words(lead),
            ("快", "ahead of") if lead > timedelta() else ("慢", "behind"),
        )
        return Text(
            f"{len(off)} 台裝置的時鐘比指揮所{zh} {span.zh}，請核對筆電的時間",
            f"The clock of {several(len(off), 'device')} is {span.en} {en} the post's. "
            "Check the laptop's clock",
        )

    def problems(self) -> list[Text]:
        return list(filter(None, (self._against_the_log(), self._against_devices())))
