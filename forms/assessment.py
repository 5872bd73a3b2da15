"""Form 2, 災害現場狀況評估作業."""

from typing import Annotated

from forms.columns import Columns, field_column
from forms.fields import Choice, Labelled, Line, Prose, Record


class Sex(Labelled):
    MALE = "male", "男", "Male"
    FEMALE = "female", "女", "Female"
    OTHER = "other", "其他", "Other"


class Subject(Record):
    """The property that was struck, and how badly. Form 3 asks the same of each site."""

    position: Annotated[str, Line("位置", "Position", limit=200)] = ""
    extent: Annotated[str, Line("範圍", "Extent", limit=200)] = ""
    condition: Annotated[str, Prose("情形", "Condition")] = ""
    object_name: Annotated[str, Line("對象物名稱", "Name of property")] = ""
    use: Annotated[str, Line("用途", "Use")] = ""
    contact: Annotated[str, Line("關係人姓名", "Contact person", private=True)] = ""
    contact_phone: Annotated[
        str, Line("關係人電話", "Contact's phone", private=True, phone=True)
    ] = ""
    agencies: Annotated[str, Line("相關協調單位", "Agencies involved", limit=300)] = ""


class Assessment(Subject):
    contact_sex: Annotated[
        Sex | None, Choice("關係人性別", "Contact's sex", of=Sex, private=True)
    ] = None
    trapped_place: Annotated[str, Prose("待救位置", "Where people await rescue")] = ""
    remarks: Annotated[str, Prose("備註", "Remarks")] = ""


class Plan(Record):
    """The action plan (行動方案). Its third line, 作業進度, is stored as form 1's `progress`."""

    objectives: Annotated[str, Prose("行動目標", "Objectives")] = ""
    tactics: Annotated[str, Prose("作業對策", "Tactics")] = ""


class Expert(Record):
    name: Annotated[str, Line("姓名", "Name", required=True, limit=40)]
    category: Annotated[str, Line("災害類別", "Field", picks="categories")] = ""
    title: Annotated[str, Line("職稱", "Title")] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""


EXPERT_COLUMNS = Columns[Expert](
    field_column(Expert, "category", 1),
    field_column(Expert, "name", 1, style="title"),
    field_column(Expert, "title", 1),
    field_column(Expert, "phone", 1),
    record=Expert,
)
