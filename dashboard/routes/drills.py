"""The routes that load, import and download a drill's scenario."""

import io
import secrets

from flask import Blueprint, Response, request

from dashboard.exchange.scenarios import BUILT_IN, TEMPLATES, scenario_of
from dashboard.guard import language, require, signed_in
from dashboard.readers.pool import Readers
from dashboard.readers.scenarios import ScenarioJob, scenario_job
from dashboard.routes.bodies import spooled
from dashboard.routes.papers import sent
from dashboard.routes.printing import Printer
from dashboard.routes.tables import import_options
from forms.fields.kinds import Json
from forms.tables.inject_columns import INJECT_TABLE
from forms.tables.result import Choices
from state.command import Request
from state.drill.control import load_scenario, require_replaceable
from state.drill.timeline import script
from state.drill.workbook import scenario_sheets
from state.post import Post
from state.refusal import NotFound
from state.registers import ONLY, SCENARIO
from state.roles import Role

# A scenario is small, but TOML with very long dotted keys takes gigabytes to parse.
READER_PROCESSES = Readers(megabytes=512, seconds=20)
MOST_MEGABYTES = 16  # A planner's workbook may hold photos and maps.


def _template(name: str) -> bytes:
    if name not in TEMPLATES:
        names = ", ".join(TEMPLATES)
        raise NotFound(f"範本是 {names} 之一", f"the template is one of {names}", "template")
    return TEMPLATES[name].read_bytes()


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("drills", __name__, url_prefix="/api/v1/incidents/<incident_id>")
    printing = Printer(post, None)

    @api.post("/scenario")
    def load(incident_id: str) -> dict[str, int]:
        post.allow(incident_id, signed_in(), load_scenario)
        if "template" in request.args:
            scenario = scenario_of(_template(request.args["template"]))
        elif "built_in" in request.args:
            scenario = scenario_of(BUILT_IN.read_bytes())
        else:
            scenario = READER_PROCESSES.run(scenario_job, io.BytesIO(request.get_data()))
        loading = Request(secrets.token_hex(16), load_scenario.type, scenario)
        return {"seq": post.submit(incident_id, signed_in(), loading)}

    @api.post("/imports/scenario")
    def take(incident_id: str) -> Json:
        post.allow(incident_id, signed_in(), load_scenario)
        asked, incident = import_options(), post.incident(incident_id)
        if not asked.apply:  # The command checks this itself, after it has recognised a retry.
            require_replaceable(incident)
        choices = Choices(asked.sheet, asked.columns, asked.answers, asked.file)
        job = ScenarioJob(choices, post.clock(), language(), asked.apply, asked.skip_errors)
        with spooled(MOST_MEGABYTES) as upload:
            preview, data = READER_PROCESSES.run(job, upload.file)
        preview["counts"] = {"added": len(data["injects"]), "dropped": len(script(incident))}
        if not asked.apply:
            return preview
        command_id = asked.id if asked.id != "-" else secrets.token_hex(16)
        loading = Request(command_id, load_scenario.type, data)
        return preview | {"seq": post.submit(incident_id, signed_in(), loading)}

    @api.get("/scenario.<suffix>")
    def download(incident_id: str, suffix: str) -> Response:
        require(Role.CONTROLLER)
        if suffix not in ("xlsx", "ods"):
            raise NotFound("格式是 xlsx 或 ods", "the format is xlsx or ods", "suffix")
        w = printing.writer(post.incident(incident_id).seen_by(Role.CONTROLLER), language())
        blank = request.args.get("blank", "0") != "0"
        outline = None if blank else w.incident.unveiled(SCENARIO).get(ONLY)
        injects = [each for each in script(w.incident).values() if outline and not each.withdrawn]
        printed = printing.file(
            incident_id,
            suffix,
            lambda: w.paper(w.of(INJECT_TABLE.title)),
            lambda: scenario_sheets(outline, injects, w.lang),
        )
        return sent(printed, suffix)

    return api
