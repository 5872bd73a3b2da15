"""The scenario that the demo has loaded, ready for its controller to start."""

from collections.abc import Iterator

from dashboard.demo.cast import CONTROLLER, Step
from dashboard.exchange.scenarios import BUILT_IN, scenario_of


def loaded_scenario() -> Iterator[Step]:
    yield Step(1209, CONTROLLER, "drill.load", scenario_of(BUILT_IN.read_bytes()))
