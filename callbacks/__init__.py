"""Thin Dash callbacks that load a page and fetch the few things that the server does not push."""

from dash import Dash

from callbacks import access, history, log, lookup, pages, search
from callbacks.wiring import Wiring


def register_callbacks(app: Dash, wiring: Wiring) -> None:
    for module in (pages, log, lookup, access, history, search):
        module.register(app, wiring)
