"""What an incident's log knows about the clock of the laptop that keeps it."""

from forms.fields import Record


class ClockState(Record):
    behind_seconds: int = 0  # by how much the laptop's clock was last behind the post's time
    accepted_in: str = ""  # the command that last said that the laptop's clock is the right one
    resets: int = 0  # how often the post's time has been put back for that reason
