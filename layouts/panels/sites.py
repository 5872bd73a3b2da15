"""Form 3, 災情蒐集調查表: a card per site."""

from typing import cast

from dash.development.base_component import Component

from forms.columns import Column
from forms.incident import Weather
from forms.scene.photos import Attached
from forms.sites import Site, Worksite
from layouts.kit import html
from layouts.kit.actions import add_button, edit_entry
from layouts.kit.blocks import card, dotted, fact, facts, facts_of, notice, number, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.history import signature_line
from layouts.people.accounts import count_button
from layouts.scene.photos import Album, album, camera, thumbnails
from state.entry import Entry
from state.features.sites import add_site, edit_site, site_names, strike_site
from state.papers.people.counts import site_columns
from state.people.accounts import SiteLine, site_lines
from state.registers import SITES, WEATHER

_APART = ("place", *Weather.declared(), *Worksite.declared())
_OWN = [name for name in Site.declared() if name not in _APART]


def actions(viewer: Viewer) -> list[Child]:
    return [add_button(viewer, add_site)]


def sheet(viewer: Viewer) -> Component:
    return live("div.cards", _sites)


def _sites(context: RenderContext) -> list[Part]:
    weather, several = context.incident.the(WEATHER), len(site_names(context.incident)) > 1
    return or_empty(
        (
            part(
                site.id, _draw_site, site, weather, album(context, Attached.SITE, site.id), several
            )
            for site in context.incident.entries(SITES)
        ),
        "災害地點或搶救對象有 2 處以上時，每處各填一張。",
        "With two or more sites, fill in one survey for each.",
    )


def _draw_site(
    viewer: Viewer, entry: Entry[Site], general: Weather, photos: Album, several: bool
) -> Component:
    site = entry.record
    own_weather = any(site.show(name, "zh") for name in Weather.declared())
    same = viewer.say("氣象資料同表單 2", "Weather as on form 2")
    return card(
        # Other screens call a site by its short name, so its card has to be found by that too.
        dotted(site.object_name * several, site.place),
        thumbnails(viewer, photos),
        live("div.slot", _figures, entry.id),
        facts(*facts_of(viewer, site, [*site.worksite_fields, *_OWN])),
        html.Hr(),
        None if own_weather else notice(same),
        facts(*facts_of(viewer, site if own_weather else general, Weather.declared())),
        html.Hr(),
        signature_line(3, site=entry.id),
        actions=[
            camera(viewer, Attached.SITE, entry.id, site.place),
            edit_entry(viewer, entry, edit_site, strike_site),
        ],
        spot=entry.id,
    )


def _figures(context: RenderContext, site: str) -> list[Part]:
    return [
        part("figures", _draw_figures, each, site_columns(context.incident, [each]))
        for each in site_lines(context.incident)
        if each.id == site
    ]


def _draw_figures(viewer: Viewer, line: SiteLine, columns: list[Column[SiteLine]]) -> Component:
    figures = (
        fact(viewer.of(each.heading), number(cast(int | None, each.read(line, viewer.lang))))
        for each in columns
    )
    edit = count_button(viewer, line.id, viewer.of(line.name), line.account.toll)
    return html.Div([facts(*figures), edit], className="site-figures")
