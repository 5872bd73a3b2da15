def test_form_5_gives_each_seat_its_groups_channel_or_else_the_command_channel(tent):
    tent.do("seat.assign", seat="medical", name="黃○芬", radio="醫療 01")
    tent.do("radio_plan.set", command="CH1", humanitarian="CH5")
    channels = {row["seat"]: row["channel"] for row in tent.form(5)["rows"]}
    assert [channels[seat] for seat in ("commander", "medical", "repair")] == ["CH1", "CH5", "CH1"]
    assert "人道服務組|無線電 CH5" in tent.printed(5)
    assert "醫療 01" in tent.printed(5)
    assert tent.lines()[-1] == "律定無線電頻道：指揮頻道 CH1、人道服務組 CH5"


def test_form_7_follows_the_plan_except_where_a_channel_was_typed(tent):
    resources = [{"name": "吊車"}, {"name": "挖土機", "radio": "CH8"}]
    tent.do("assignment.add", group="engineering", work="清運", resources=resources)
    for channel in ("CH4", "CH6"):
        tent.do("radio_plan.set", engineering=channel, others=[{"use": "空勤", "channel": "CH9"}])
        rows = {line.partition("|")[0]: line for line in tent.printed(7, "en").splitlines()}
        assert channel in rows["吊車"]
        assert "CH8" in rows["挖土機"]
        assert f"Engineering: {channel}; 空勤: CH9" in tent.printed(7, "en")


def test_a_contact_has_the_channel_of_the_group_or_seat_that_it_names_or_else_the_tasks(tent):
    expected = {"人道服務組/黃○芬": "CH5", "指揮官": "CH1", "李○宏": "CH4", "台電": "CH8"}
    contacts = [{"name": name, "radio": "CH8" * (name == "台電")} for name in expected]
    tent.do("assignment.add", group="engineering", work="清運", contacts=contacts)
    tent.do("radio_plan.set", command="CH1", engineering="CH4", humanitarian="CH5")
    rows = dict(line.split("|")[:2] for line in tent.printed(7).splitlines() if "|" in line)
    assert {name: rows[name] for name in expected} == expected
