"""What an incident's log records about the clock of the laptop that runs the post."""

from forms.fields import Record


class ClockState(Record):
    behind_seconds: int = 0  # by how much the laptop's clock was last behind the post's time
    accepted_in: str = ""  # the id of the last command that declared the laptop's clock right
    resets: int = 0  # how often the post's time has been put back for that reason
