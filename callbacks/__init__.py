"""Thin Dash callbacks: loading a page, and the few things that are asked for, not pushed."""

from dash import Dash

from callbacks import access, history, log, lookup, pages
from callbacks.wiring import Wiring


def register_callbacks(app: Dash, wiring: Wiring) -> None:
    for module in (pages, log, lookup, access, history):
        module.register(app, wiring)
