"""The standing data: the files that a laptop is given once, in peacetime, for every incident."""

from datetime import datetime

from pydantic import BaseModel

from forms.fields import Labelled, Text


class Dataset(Labelled):
    BASEMAP = "basemap", "底圖", "Basemap"
    ADDRESSES = "addresses", "門牌", "Doorplates"
    HOSPITALS = "hospitals", "醫院", "Hospitals"
    SHELTERS = "shelters", "避難收容處所", "Shelters"
    STATIONS = "stations", "消防或警察單位", "Fire and police stations"
    RESOURCES = "resources", "資源清冊", "Resources"


class Prepared(BaseModel):
    """The file that a dataset was last made from."""

    file: str
    fingerprint: str  # its size and the time at which it was written
    at: datetime
    dated: datetime | None = None  # when the file itself was written, if that is known
    count: int = 0
    notes: list[Text] = []


class Attempt(BaseModel):
    """A file that is being read, or that could not be."""

    file: str
    progress: float = 0
    process: int = 0  # the id of the process that last reported
    problem: Text | None = None
