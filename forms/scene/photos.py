"""A photo attached to a log line, a site, a hazard or a damage case."""

from typing import Annotated

from forms.fields import Choice, Labelled, Line, Record


class Attached(Labelled):
    LINE = "line", "日誌", "Log line"
    SITE = "site", "災點", "Site"
    HAZARD = "hazard", "危害因子", "Hazard"
    CASE = "case", "災情案件", "Case"


class Upload(Record):
    picture_id: Annotated[
        str, Line("圖片", "Picture", required=True, hidden=True, private=True, limit=64)
    ] = ""


class Photo(Upload):
    to: Annotated[Attached, Choice("附於", "Attached to", of=Attached, required=True, hidden=True)]
    subject_id: Annotated[str, Line("項目", "Entry", required=True, hidden=True, limit=200)]
