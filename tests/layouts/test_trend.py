from forms.briefing import Toll
from layouts.kit.viewer import Viewer
from layouts.scene.toll import timeline_figure
from state.roles import Role
from tests.kit.tent import taipei


def test_five_dead_get_an_axis_apart_from_116_rescued_and_unreported_figures_get_no_line():
    series = [
        (taipei(20, 9), Toll(dead=2, rescued=30)),
        (taipei(20, 12), Toll(dead=5, trapped=7, rescued=116, evacuated=830)),
    ]
    figure = timeline_figure(Viewer(Role.WALL, None, "en"), series)
    assert {each["name"]: each["yaxis"] for each in figure["data"]} == {
        "Trapped 7": "y",
        "Dead 5": "y",
        "Rescued 116": "y2",
        "Evacuated 830": "y3",
    }
