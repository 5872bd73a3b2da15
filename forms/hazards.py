"""The hazards ticked on form 2, and form 4, 危險評估調查表, which assesses each."""

from typing import Annotated

from forms.columns import Columns, field_column
from forms.fields import Choice, Labelled, Links, Prose, Record, Text, Ticks


class Hazard(Labelled):
    CHEMICAL = "chemical", "化學品", "Chemicals"
    BIOLOGICAL = "biological", "生物病菌", "Pathogens"
    RADIOACTIVE = "radioactive", "放射性物質", "Radioactive material"
    GAS_LEAK = "gas_leak", "瓦斯洩漏", "Gas leak"
    ELECTRIC_SHOCK = "electric_shock", "電擊", "Electric shock"
    FALL = "fall", "墜落", "Falls"
    COLLAPSE = "collapse", "倒塌", "Collapse"
    EXPLOSION = "explosion", "爆炸", "Explosion"
    SPREAD = "spread", "擴大（二次災害）", "Spread (secondary disaster)"


class HazardList(Record):
    hazards: Annotated[tuple[Hazard, ...], Ticks("危害因子", "Hazards", of=Hazard)] = ()


class HazardRemarks(Record):
    remarks: Annotated[str, Prose("備註", "Remarks")] = ""


class Risk(Record):
    hazard: Annotated[Hazard, Choice("潛在危險", "Hazard", of=Hazard, required=True, hidden=True)]
    harm: Annotated[str, Prose("可能危害情形", "Possible harm")] = ""
    advice: Annotated[str, Prose("建議處置", "Recommended action")] = ""
    site_ids: Annotated[
        tuple[str, ...],
        Links(
            "災點",
            "Sites",
            to="sites",
            fewest=2,
            hint=Text("不勾選表示全部", "None ticked means all"),
        ),
    ] = ()

    @property
    def complete(self) -> bool:
        return bool(self.harm and self.advice)


RISK_COLUMNS = Columns[Risk](
    field_column(Risk, "hazard", 2, style="title"),
    field_column(Risk, "harm", 4),
    field_column(Risk, "advice", 4),
    record=Risk,
)
