"""The registers of gauges and of their readings."""

from forms.fields import Text
from forms.gauges.gauges import Gauge, GaugeReading
from forms.organisation import Group
from state.registers import Register

GAUGES = Register(
    "gauges",
    Gauge,
    Text("監測點", "Gauge"),
    named_by="name",
    owner=lambda gauge: Group.ENGINEERING,
    known_by=("name",),
    unless_apart_in=("site_id",),
    logged=("unit", "minutes", "warn", "stop", "basis", "direction", "baseline", "retired"),
    renamed_in="name",
)
READINGS = Register("readings", GaugeReading, Text("讀值", "Reading"), shared=True)
