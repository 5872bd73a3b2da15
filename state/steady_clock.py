"""The post's time, which does not go back when the laptop's clock is set back."""

import time
from collections.abc import Callable
from datetime import datetime, timedelta

# A step of the laptop's clock that is smaller than this is a routine adjustment.
JUMP = timedelta(seconds=5)
# A clock that somebody corrects by hand ends up within this much of the true time.
BY_HAND = timedelta(minutes=2)
_NONE = timedelta()


def _uptime() -> float:
    """Returns a count of seconds that setting the clock does not affect.

    On Linux the count also runs on while the laptop sleeps.
    """
    boot = getattr(time, "CLOCK_BOOTTIME", None)
    return time.monotonic() if boot is None else time.clock_gettime(boot)


class SteadyClock:
    """A clock that keeps running forward when the laptop's clock is set back.

    It does follow a step forward. Such a step cannot be told from a laptop that slept, and a
    countdown that ends early is safe, whereas one that ends late is not.
    """

    def __init__(
        self, system: Callable[[], datetime], uptime: Callable[[], float] = _uptime
    ) -> None:
        self.system = system
        self._uptime = uptime
        self._behind = _NONE
        self._read: tuple[datetime, float] | None = None
        self._leap = _NONE  # the last step forward
        self._logged: datetime | None = None  # the latest time that a log holds

    def __call__(self) -> datetime:
        now, uptime = self.system(), self._uptime()
        if self._read:
            last, then = self._read
            step = now - last - timedelta(seconds=max(uptime - then, 0))
            if now < last - JUMP:
                self._went_back(now, -step)
            elif step > JUMP:
                self._went_forward(step)
        self._read = now, uptime
        return now + self._behind

    def _went_back(self, now: datetime, by: timedelta) -> None:
        undoes_a_leap = abs(by - self._leap) <= min(BY_HAND, by / 10)
        if not (undoes_a_leap and (self._logged or now) <= now + self._behind):
            self._behind += by
        self._leap = _NONE

    def _went_forward(self, by: timedelta) -> None:
        if self._behind and by >= self._behind - min(BY_HAND, self._behind / 10):
            self._behind = _NONE  # somebody has corrected the laptop's clock
        else:
            self._leap = by

    @property
    def behind(self) -> timedelta:
        """Returns how far the laptop's clock is behind the post's time."""
        self()
        return self._behind

    def note_logged(self, moment: datetime) -> None:
        self._logged = max(moment, self._logged or moment)

    def resume_after(self, moment: datetime, behind: timedelta) -> None:
        """Moves the time up to a loaded log's last time, if the laptop's clock is behind that.

        `moment` is that last time, and `behind` is how far behind the log last noted the clock to
        be.
        """
        self.note_logged(moment)
        if (gap := moment - self()) > JUMP:
            self._behind = max(self._behind + gap, behind)

    def accept(self) -> timedelta:
        """Follows the laptop's clock from now on, and returns how far that puts the time back."""
        behind, self._behind, self._logged = self.behind, _NONE, None
        return behind
