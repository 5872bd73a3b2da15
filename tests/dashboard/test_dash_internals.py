"""Each internal of Dash that we patch or rely on. Run these first when changing Dash's version.

A failure here says which of our files has to be looked at again.
"""

import inspect
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import dash
import dash_socketio
import pytest
from flask import Flask

from layouts.kit.components import Region

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))


@pytest.fixture
def plain():
    app = dash.Dash(__name__, server=Flask(__name__))
    app.layout = dash.html.Div()
    return app


@pytest.mark.parametrize("name", ["dash", "dash-leaflet", "dash-socketio"])
def test_the_version_that_is_tested_is_the_only_one_allowed(name):
    assert f"{name}=={metadata.version(name)}" in PROJECT["project"]["dependencies"]


def test_dash_still_asks_for_its_callers_name_where_we_replace_that():
    why = "dashboard/bundling.py replaces get_caller_name, which Dash no longer calls"
    source = inspect.getsource(sys.modules[dash.Dash.__module__])
    assert "get_caller_name()" in source, why


@pytest.mark.parametrize("script", ["/dash_table/", "/deps/polyfill@"])
def test_dash_still_sends_the_scripts_that_we_leave_out(plain, site, script):
    def loaded(page):
        tags = page.text.split("<script")
        return any(script in each.partition("</script>")[0] for each in tags)

    ours = site.get(f"/incidents/{site.tent.id}")
    assert loaded(plain.server.test_client().get("/")), f"LeanDash need not remove {script}"
    assert not loaded(ours), f"LeanDash in dashboard/bundling.py no longer removes {script}"
    assert "<template data-polyfills=" in ours.text, "regions.js cannot find the polyfills"


def test_dash_still_has_the_routes_that_we_take_over_or_guard(plain):
    why = "dashboard/pages.py and dashboard/routes/bodies.py name these endpoints"
    assert {"/", "/<path:path>", "/_dash-update-component"} <= plain.server.view_functions.keys(), (
        why
    )


def test_dash_still_describes_a_callback_as_we_read_it(site):
    why = "check_callback in dashboard/routes/bodies.py reads callback_map"
    callback = site.app.dash.callback_map["lookup-result.children"]
    assert callback["inputs"] == [{"id": "lookup", "property": "data"}], why
    assert {"callback", "state"} <= callback.keys(), why


def test_a_component_still_keeps_its_state_as_we_copy_and_read_it():
    why = "layouts/kit/html.py, components.py and trees.py build and read these attributes"
    kept = {"_prop_names", "_valid_wildcard_attributes", "available_properties"}
    assert set(vars(dash.html.Div())) == kept | {"available_wildcard_properties", "children"}, why
    assert (dash.html.Div._namespace, dash.html.Div._type) == ("dash_html_components", "Div"), why
    assert Region(name="a").to_plotly_json() == {
        "props": {"name": "a"},
        "type": "Region",
        "namespace": "command_post",
    }, why


def test_the_browser_still_gets_the_globals_that_our_scripts_use():
    sockets = Path(dash_socketio.__file__).with_name("dash_socketio.js").read_text("utf-8")
    renderer = Path(dash.__file__).parent / "dash-renderer/build/dash_renderer.min.js"
    assert "DashSocketIO" in sockets, "assets/scripts/page/link.js mounts DashSocketIO itself"
    for name in ("set_props", "componentPath", "dashRenderType"):
        assert name in renderer.read_text("utf-8"), f"assets/scripts/page/ uses {name}"
