import dash
import pytest

from layouts.kit import html


@pytest.mark.parametrize("name", ["Div", "Td", "Button", "Img"])
def test_a_component_is_what_dash_would_make(name):
    props = {"className": "a", "data-key": "b", "aria-label": "c"}
    ours, theirs = (getattr(each, name)(["字"], **props) for each in (html, dash.html))
    assert type(ours) is type(theirs)
    assert ours.to_plotly_json() == theirs.to_plotly_json()


def test_a_mistyped_prop_is_refused():
    with pytest.raises(TypeError, match=r"html\.Div has no prop classname"):
        html.Div(classname="a")
