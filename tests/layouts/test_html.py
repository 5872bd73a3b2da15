import re
import subprocess
import sys
from pathlib import Path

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


MISTAKES = {
    "html.Dvi(classname=3)": 'Module has no attribute "Dvi"',
    "html.Div(classname='a')": 'Unexpected keyword argument "classname"',
    "html.Div(className=3)": 'Argument "className"',
    "viewer.Scene": 'Module has no attribute "Scene"',
    "import state.papers.force_forms": "Cannot find implementation",
}


def test_mypy_rejects_a_misspelt_element_prop_or_value_and_any_released_alias():
    program = "\n".join(
        ["from layouts.kit import html, viewer", *MISTAKES, "html.Div('a', id='b')"]
    )
    mypy = [sys.executable, "-m", "mypy", "--config-file=", "--follow-imports=silent"]
    mypy += ["--cache-dir=.mypy_cache/mistakes", "-c", program]
    said = subprocess.run(
        mypy, cwd=Path(__file__).parents[2], capture_output=True, text=True
    ).stdout
    errors = dict(re.findall(r"<string>:(\d+): error: (.*)", said))
    assert list(errors) == ["2", "3", "4", "5", "6"], said
    assert all(map(str.startswith, errors.values(), MISTAKES.values())), said
