"""Released names do what they did, though the product no longer uses them."""

import subprocess
import sys
from pathlib import Path

from dashboard.demo.wider import beyond_the_scene

from forms.check_in import Unit
from forms.fields import Text
from layouts.kit import html
from layouts.kit.blocks import ACTIONS, Column, column, row, table
from layouts.kit.live import to_tree
from layouts.kit.viewer import Viewer
from state.papers import force_forms, scene_forms
from state.papers.writer import Writer
from state.roles import Role

ANOTHER_PROGRAM = """
import sys
from pathlib import Path
from forms.fields import Text
from forms.assessment import Expert
from state.command import adding, command, following
from state.decision import Target
from state.registers import Register
from state.roles import COMMAND
from tests.kit.tent import Tent

GUESTS = Register("guests", Expert, Text("訪客", "Guest"), (), "name")
adding("guest", GUESTS, COMMAND)

@command("guest.greet", "guest.greeted", Text("迎接", "Greet"), COMMAND, Target)
def greet(decision):
    decision.amend(decision.target(GUESTS), title="VIP")

@following(GUESTS)
def note(decision, entry_id):
    decision.note("followed", "followed")

tent = Tent(Path(sys.argv[1]))
tent.do("guest.greet", entry=tent.do("guest.add", name="A"))
print(tent.incident.records(GUESTS)[0].title, tent.lines().count("followed"))
"""


def test_another_program_still_adds_a_register_a_command_and_a_follower_by_declaring_them(tmp_path):
    program, root = [sys.executable, "-c", ANOTHER_PROGRAM, tmp_path], Path(__file__).parents[2]
    assert subprocess.run(program, cwd=root, capture_output=True, text=True).stdout == "VIP 2\n"


def test_a_table_is_still_drawn_from_a_list_of_cells():
    columns = (Column(Text("甲", "A"), "title"), column(Unit, "phone"), ACTIONS)
    wall = Viewer(Role.WALL, None, "en")
    drawn = table(wall, columns, html.Tbody(row(wall, columns, ["one", "0912", "buttons"])))
    assert to_tree(drawn, {})[2:] == [
        ["thead", {}, ["tr", {}, ["th", {"className": "title", "scope": "col"}, "A"]]],
        ["tbody", {}, ["tr", {}, ["td", {"className": "title", "data-label": "A"}, "one"]]],
    ]


def test_papers_are_still_made_by_their_released_names(tent):
    w = Writer(tent.incident, tent.clock(), "en")
    listing = w.listing((1, 2), (Text("甲", "A"), Text("乙", "B")), [["x", "y"]])
    assert [[cell.text for cell in each] for each in listing.rows] == [["A", "B"], ["x", "y"]]
    makers = (scene_forms.briefing, scene_forms.assessment, scene_forms.sites, scene_forms.hazards)
    makers += (force_forms.organisation, force_forms.needs, force_forms.assignments)
    makers += (force_forms.check_in, force_forms.work_log)
    assert [each(w)[0].title.split()[1] for each in makers] == list("123456789")


def test_the_demos_steps_and_any_html_element_are_still_offered():
    assert {"place.add", "case.report", "drill.load"} < {each.type for each in beyond_the_scene()}
    assert to_tree(html.Blockquote("字"), {}) == ["blockquote", {}, "字"]


def test_released_modules_answer_to_star_imports_and_as_attributes_of_their_packages():
    program = """
import layouts, state.features, state.attention
from layouts.kit.blocks import *
from state.papers.force_forms import *
from state.command import COMMANDS
print(row.__name__, card.__name__, work_log.__name__, layouts.wider.cases.reporting.__name__)
print(state.features.sites.add_site.type, len(state.attention.wider.RULES), type(COMMANDS | {}))
"""
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert run.stdout == "row card work_log reporting\nsite.add 5 <class 'dict'>\n", run.stderr
