from forms.fields import Count, Moment
from layouts.pages.runs import KEPT_FOR_THE_NEXT
from state.command import COMMANDS


def test_save_and_next_keeps_no_name_count_time_or_phone():
    for type, names in KEPT_FOR_THE_NEXT.items():
        assert not COMMANDS[type].edits
        assert not {"name", "leader", "tag", "phone"} & set(names)
        for name in names:
            assert not isinstance(COMMANDS[type].declared[name].field, Count | Moment), name
