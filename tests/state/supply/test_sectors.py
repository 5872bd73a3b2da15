"""The sector under which a delivery's provider goes onto form 8."""

import pytest

from forms.check_in import sector_of
from state.registers import UNITS


@pytest.mark.parametrize(
    ("sector", "names"),
    [
        ("private", "東億起重行 大發吊車 永信工程 首都客運 王大明結構技師事務所"),
        ("public", "新建工程處 臺灣銀行 中山戶政事務所 陸軍六軍團 花蓮縣消防局"),
    ],
)
def test_a_firm_is_told_from_an_agency_by_its_name(sector, names):
    assert {sector_of(each) for each in names.split()} == {sector}


@pytest.mark.parametrize(
    ("provider", "said"), [("東億起重行", {}), ("阿明", {"sector": "private"})]
)
def test_a_private_provider_arrives_as_private(tent, provider, said):
    need = tent.need("engineering", "吊掛", "吊車", 2, 0)
    request = tent.do("request.raise", entry=need)
    tent.do("request.approve", entry=request)
    tent.do(
        "commitment.arrive",
        entry=tent.do("request.commit", entry=request, provider=provider),
        **said,
    )
    assert [(e.name, e.sector) for e in tent.incident.records(UNITS)] == [(provider, "private")]
