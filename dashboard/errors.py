"""Turns every refusal into a response: JSON for programs and scripts, or a page for people."""

import logging
from typing import get_args

from dash.exceptions import DependencyException
from flask import Flask, Response, jsonify, redirect, request
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException

from dashboard.guard import SignedOut, TooLarge, TooMany, language
from dashboard.pages import Door
from dashboard.routes.sign_out import CLEAR_CACHE
from forms.fields import Lang, Problem
from forms.fields.kinds import Json
from state.city.bundles import LinkTrouble
from state.refusal import Conflict, Forbidden, NotFound, Restored

logger = logging.getLogger(__name__)

_STATUS = {
    SignedOut: 401,
    Forbidden: 403,
    NotFound: 404,
    Conflict: 409,
    LinkTrouble: 403,
    Restored: 412,
    TooLarge: 413,
    TooMany: 429,
}
_HTTP = {
    404: ("找不到這個網址", "there is nothing at this address"),
    405: ("這個網址不接受這種請求", "this address does not take this method"),
    413: ("內容太大，上限是 512 KiB", "the request is over the limit of 512 KiB"),
}


def _worded(problem: Problem, lang: Lang) -> Json:
    error: Json = {"message": problem.message.to(lang), "field": problem.field}
    if isinstance(problem, LinkTrouble):
        error["trouble"] = problem.trouble
    if isinstance(problem, SignedOut) and problem.revoked:
        error["revoked"] = True
    if isinstance(problem, Conflict):
        error["offers"] = [{"label": o.label.to(lang), "data": o.data} for o in problem.offers]
        error["clashes"] = [
            {
                "field": clash.field,
                "label": clash.label.to(lang),
                "theirs": clash.theirs.to(lang),
                "yours": clash.yours.to(lang),
                "current": clash.current,
                "by": clash.by.to(lang),
            }
            for clash in problem.clashes
        ]
    return error


def _body(problem: Problem) -> Json:
    error = _worded(problem, language())
    # A browser's outbox asks for every language, because it still shows the refusal after the user
    # has switched language.
    if request.headers.get("Post-Languages") == "all":
        error["languages"] = {lang: _worded(problem, lang) for lang in get_args(Lang)}
    return {"error": error}


def install(flask: Flask, door: Door) -> None:
    def answer(problem: Problem, status: int) -> ResponseReturnValue:
        if request.path.startswith(("/api/", "/_", "/assets/")):
            response: Response = jsonify(_body(problem))
            if status == 401:
                response.headers["WWW-Authenticate"] = "Bearer"
            if isinstance(problem, SignedOut) and problem.revoked:
                response.headers.update(CLEAR_CACHE)
            return response, status
        if status == 401:
            return redirect("/join")
        return door.refused(problem.message), status

    @flask.errorhandler(Problem)
    def refused(problem: Problem) -> ResponseReturnValue:
        return answer(problem, _STATUS.get(type(problem), 400))

    @flask.errorhandler(HTTPException)
    def unroutable(error: HTTPException) -> ResponseReturnValue:
        status = error.code or 500
        return answer(Problem(*_HTTP.get(status, ("無法處理這個請求", error.name))), status)

    @flask.errorhandler(DependencyException)
    def no_such_script(error: DependencyException) -> ResponseReturnValue:
        return answer(Problem(*_HTTP[404]), 404)

    @flask.errorhandler(OperationalError)
    def storage_failed(error: OperationalError) -> ResponseReturnValue:
        logger.error("The database failed: %s", error.orig, extra={"event": "database_failed"})
        problem = Problem(
            "資料庫暫時無法使用，請重送", "the database is unavailable: send it again"
        )
        return answer(problem, 503)
