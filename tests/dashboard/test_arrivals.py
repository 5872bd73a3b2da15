def test_a_team_learns_of_its_own_check_in_and_nothing_else(site):
    def outcome(id):
        return site.get(f"{site.api}/arrivals/{id}", "arriving")

    unit = site.tent.check_in("消防局", standby="西側")
    site.tent.do("radio_plan.set", command="CH1", emergency_services="CH2")
    for id in ("first", "second"):
        site.send("arrival.submit", {"name": f"示範協會 {id}", "people": 5}, "arriving", id)
    assert outcome("first").json == {"state": "waiting", "standby": "", "channel": ""}
    site.send("arrival.confirm", {"entry": "first", "standby": "東側"}, "check_in", "row")
    site.send("arrival.reject", {"entry": "second", "reason": "與消防局重複"}, "check_in")
    assert outcome("first").json == {"state": "confirmed", "standby": "東側", "channel": "CH1"}
    assert outcome("second").json == {"state": "rejected", "standby": "", "channel": ""}
    site.send("unit.edit", {"entry": "row", "standby": "操場，找 0912-345-678"})
    assert outcome("first").json["standby"] == "操場，找 ☎•••"
    site.send("unit.edit", {"entry": "row", "function": "fire_rescue"})
    assert outcome("first").json["channel"] == "CH2"
    site.send("unit.leave", {"entry": "row"})
    assert outcome("first").json["channel"] == ""
    assert outcome(unit).status_code == 404
