from forms.organisation import CHARTERS, Group, seats_of


def test_there_are_four_command_positions_and_fourteen_functions_in_five_groups():
    assert len(seats_of(None)) == 4
    assert [len(seats_of(group)) for group in Group] == [2, 3, 4, 4, 1]


def test_five_functions_come_only_on_the_commanders_order():
    later = {seat.label.zh for seat, charter in CHARTERS.items() if not charter.first_wave}
    assert later == {"國軍支援", "交通運輸", "水電民生", "志工物資", "疏散安置"}
