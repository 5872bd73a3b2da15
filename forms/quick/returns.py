"""A district's row of each of the three tables that count by district.

A label with a space in it is a two-line heading: the group, then the column.
"""

from typing import Annotated

from forms.fields import Count, Record
from forms.fields.districts import NamedDistrict
from forms.quick.registers import Remarks

_MOST = 10_000_000


class Return(Record):
    district: NamedDistrict

    @classmethod
    def figures(cls) -> list[str]:
        return [name for name, each in cls.declared().items() if isinstance(each.field, Count)]


class DamageReturn(Return):
    """A district's row of table A1a."""

    dead: Annotated[int | None, Count("死亡(人)", "Dead", most=_MOST)] = None
    missing: Annotated[int | None, Count("失蹤(人)", "Missing", most=_MOST)] = None
    injured: Annotated[int | None, Count("受傷(人)", "Injured", most=_MOST)] = None
    houses: Annotated[int | None, Count("房屋毀損(戶)", "Homes damaged", most=_MOST)] = None
    building_fires: Annotated[
        int | None, Count("火災(件) 建築物", "Building fires", most=_MOST)
    ] = None
    hazmat_fires: Annotated[int | None, Count("火災(件) 危險物品", "Hazmat fires", most=_MOST)] = (
        None
    )
    other_fires: Annotated[int | None, Count("火災(件) 其他", "Other fires", most=_MOST)] = None
    water: Annotated[int | None, Count("停水(戶)", "Water cut", most=_MOST)] = None
    power: Annotated[int | None, Count("停電(戶)", "Power cut", most=_MOST)] = None
    phones: Annotated[int | None, Count("電信(戶)", "Phones cut", most=_MOST)] = None
    gas: Annotated[int | None, Count("瓦斯(受影響戶)", "Gas cut", most=_MOST)] = None
    roads: Annotated[int | None, Count("道路(處)", "Roads", most=_MOST)] = None
    bridges: Annotated[int | None, Count("橋樑(處)", "Bridges", most=_MOST)] = None
    remarks: Remarks = ""


class AreaReturn(Return):
    """A district's row of table A2a."""

    low_ground: Annotated[
        int | None, Count("劃定危險區域(處) 低窪地區", "Low ground", most=_MOST)
    ] = None
    mountain: Annotated[int | None, Count("劃定危險區域(處) 山區", "Mountain", most=_MOST)] = None
    coast: Annotated[int | None, Count("劃定危險區域(處) 海邊", "Coast", most=_MOST)] = None
    river: Annotated[int | None, Count("劃定危險區域(處) 河川", "River", most=_MOST)] = None
    other_areas: Annotated[
        int | None, Count("劃定危險區域(處) 其他", "Other areas", most=_MOST)
    ] = None
    warnings: Annotated[int | None, Count("執行情形 開立勸導單數", "Warnings", most=_MOST)] = None
    citations: Annotated[int | None, Count("執行情形 開立舉發單數", "Citations", most=_MOST)] = None
    lifted: Annotated[int | None, Count("解除危險區域(處)", "Lifted", most=_MOST)] = None
    remarks: Remarks = ""


class ForceReturn(Return):
    """A district's row of table A3a. The table's 合計 is computed, not stored."""

    trapped: Annotated[int | None, Count("受困人數(人)", "Trapped", most=_MOST)] = None
    rescued: Annotated[int | None, Count("搶救災民人數(人)", "Rescued", most=_MOST)] = None
    water_runs: Annotated[int | None, Count("支援送水勤務(次)", "Water runs", most=_MOST)] = None
    fire: Annotated[int | None, Count("出動救災人員(人次) 消防", "Fire", most=_MOST)] = None
    volunteer_fire: Annotated[
        int | None, Count("出動救災人員(人次) 義消", "Volunteer fire", most=_MOST)
    ] = None
    police: Annotated[int | None, Count("出動救災人員(人次) 警察", "Police", most=_MOST)] = None
    volunteer_police: Annotated[
        int | None, Count("出動救災人員(人次) 義警", "Volunteer police", most=_MOST)
    ] = None
    military: Annotated[int | None, Count("出動救災人員(人次) 駐軍", "Military", most=_MOST)] = None
    civil_defence: Annotated[
        int | None, Count("出動救災人員(人次) 民防", "Civil defence", most=_MOST)
    ] = None
    other_people: Annotated[
        int | None, Count("出動救災人員(人次) 其他", "Other people", most=_MOST)
    ] = None
    vehicles: Annotated[int | None, Count("出動救災裝備 車輛(輛)", "Vehicles", most=_MOST)] = None
    boats: Annotated[int | None, Count("出動救災裝備 船艇(艘)", "Boats", most=_MOST)] = None
    helicopters: Annotated[
        int | None, Count("出動救災裝備 直昇機(架次)", "Helicopter sorties", most=_MOST)
    ] = None
    other_equipment: Annotated[
        int | None, Count("出動救災裝備 其他", "Other equipment", most=_MOST)
    ] = None
    remarks: Remarks = ""
