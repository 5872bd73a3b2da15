"""Builds every index of the cases that a screen or a write would otherwise build on first use."""

from forms.quick.reports import Quick
from state.attention.damage import case_warnings
from state.city.subtotals import cases_with_casualties
from state.damage.duplicates import spots
from state.damage.layers import keyed_layers, layer_sizes
from state.damage.merges import merges_of
from state.damage.numbers import next_number, numbered
from state.damage.tally import leading, tally
from state.incident import Incident
from state.quick.figures import from_cases


def index_cases(incident: Incident) -> None:
    for build in (case_warnings, tally, leading, layer_sizes, keyed_layers, next_number, spots):
        build(incident)
    from_cases(incident, Quick.A1A)
    cases_with_casualties(incident)
    merges_of(incident, ())
    numbered(incident, "")
