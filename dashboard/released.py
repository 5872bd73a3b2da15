"""Released functions that the product no longer has a use for. See forms/released.py."""

from collections.abc import Iterator

from dashboard.demo.cast import Step
from dashboard.demo.damage import damage_cases, handed_lists
from dashboard.demo.drill import loaded_scenario
from dashboard.demo.quick import quick_reports


def beyond_the_scene() -> Iterator[Step]:
    yield from (*handed_lists(), *damage_cases(), *quick_reports(), *loaded_scenario())
