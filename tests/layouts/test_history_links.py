from forms.fields import Text
from layouts.kit.viewer import Viewer
from layouts.panels.history import history_page
from state.registers import BLOCKS, CASUALTIES, SHELTERS
from state.roles import Role
from tests.kit.residents import resident


def history(tent, register):
    viewer, entry = Viewer(Role.PLANNING, None, "zh"), tent.incident.entries(register)[0]
    return repr(history_page(viewer, Text("", ""), entry.versions(), {}, 0, tent.incident))


def test_a_persons_history_names_their_shelter_as_it_is_called_now(tent):
    tent.do("casualty.shelter", person_ids=[resident(tent, "王○明", 3, "1")], shelter="示範旅館")
    tent.do("shelter.edit", entry=tent.incident.entries(SHELTERS)[0].id, name="示範飯店")
    assert "示範飯店" in history(tent, CASUALTIES)


def test_the_only_site_is_not_named_in_a_history(tent):
    tent.do("site.add", place="中山路 1 號")
    tent.do("block.add", floors=5)
    assert "中山路" not in history(tent, BLOCKS)
    tent.do("site.add", place="河對岸")
    assert "中山路" in history(tent, BLOCKS)
