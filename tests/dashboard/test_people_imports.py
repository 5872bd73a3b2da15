"""Importing and exporting the roll and the hospitals' lists."""

import io

import openpyxl
import pytest

from dashboard.routes import tables as routes
from forms.organisation import Group
from state.registers import ADMISSIONS, CASUALTIES, SHELTERS
from state.roles import Role
from tests.kit.site import Site, words
from tests.kit.tables import as_xlsx
from tests.kit.tent import Tent

LIST = "name,block,floor,flat\n王○明,A,5,1\n林○美,A,5,1\n王○明,A,3,2\n李○華,A,B1,\n"


def take(site, data=LIST, kind="people", **asked):
    reply = site.take(kind, data, apply=True, **asked)
    assert reply.status_code == 200, reply.json
    return reply.json["counts"]


def roll(site, *names):
    rows = site.get(f"{site.api}/roll").json["rows"]
    return [tuple(row[name] for name in names) for row in rows]


def ids(site):
    return [each.id for each in site.tent.incident.entries(CASUALTIES)]


def asked(reply):
    return {each["key"]: each["answer"] for each in reply.json["questions"]}


def test_a_plain_file_needs_no_answers_and_changes_no_figure_of_the_toll(site):
    site.tent.do("toll.set", missing=2)
    before = site.tent.form(1)["totals"]
    assert asked(site.take("people", LIST))["source"] is None
    assert take(site, file="住戶.csv") == {"added": 4}
    totals = site.get(f"{site.api}/roll", "wall").json["totals"]
    assert (totals["listed"], totals["unconfirmed"], site.tent.form(1)["totals"]) == (4, 4, before)
    assert roll(site, "name", "floor", "source", "list_name")[3] == (
        "李○華",
        -1,
        "other",
        "住戶.csv",
    )


@pytest.mark.parametrize("file", ["", "住戶.csv", "住戶 (1).csv"])
def test_the_same_list_again_or_a_longer_copy_doubles_nobody_and_keeps_marks_and_edits(site, file):
    take(site, file="住戶.csv", answers={"source": "managers"})
    site.tent.do("casualty.mark", person_ids=ids(site)[:1], status="safe")
    site.tent.do("casualty.edit", entry=ids(site)[1], name="林○梅", floor=6)
    site.tent.do("casualty.strike", entry=ids(site)[3])
    assert take(site, file=file) == {"known": 4}
    assert take(site, LIST + "陳○婷,B,2,1\n", file=file) == {"known": 4, "added": 1}
    assert roll(site, "name", "floor", "status", "source") == [
        ("王○明", 5, "safe", "managers"),
        ("林○梅", 6, "unconfirmed", "managers"),
        ("王○明", 3, "unconfirmed", "managers"),
        ("陳○婷", 2, "unconfirmed", "managers"),
    ]


def test_a_corrected_copy_moves_and_renames_people_and_drops_nobody(site):
    take(site)
    corrected = "name,block,floor,flat\n王○明,A,4,2\n王○明,A棟,5F,1\n林○梅,A,5,1\n"
    assert "1 of the last copy's people" in words(site.take("people", corrected))
    assert take(site, corrected) == {"known": 1, "updated": 2}
    assert roll(site, "name", "floor") == [("王○明", 5), ("林○梅", 5), ("王○明", 4), ("李○華", -1)]


def test_a_mark_of_safe_does_not_pass_to_another_name_unasked(site):
    take(site)
    site.tent.do("casualty.mark", person_ids=ids(site)[1:2], status="safe")
    sister = LIST.replace("林○美", "林○梅")
    assert site.take("people", sister, apply=True).status_code == 409
    assert take(site, sister, answers={"corrections": "others"}) == {"known": 3, "added": 1}
    assert roll(site, "name", "status")[-1] == ("林○梅", "unconfirmed")


@pytest.mark.parametrize(
    ("second", "answers", "added"),
    [
        (LIST, {"source": "warden"}, 4),
        (LIST, {"copy": "another"}, 4),
        ("姓名\n林○美", {}, 1),
        ("name,block,floor,flat\n林○美,B,9,1\n陳○婷,B,2,1", {}, 2),
        ("姓名,戶籍地址\n林○美,示範街1號\n王○明,示範街1號\n李○華,示範街3號", {}, 3),
    ],
)
def test_a_name_on_another_list_is_a_new_listing(site, second, answers, added):
    take(site, answers={"source": "managers"})
    assert take(site, second, answers=answers) == {"added": added}
    assert len(roll(site, "name")) == 4 + added


def test_the_site_is_asked_for_only_when_there_are_two(site):
    first = site.tent.do("site.add", place="甲大樓")
    assert "site_id" not in asked(site.take("people", LIST))
    take(site)
    second = site.tent.do("site.add", place="乙旅店")
    assert asked(site.take("people", LIST))["site_id"] == first
    assert take(site, answers={"site_id": second}) == {"added": 4}
    guests = "房號,姓名\n201,測試甲"
    assert asked(site.take("people", guests))["site_id"] is None
    assert take(site, guests) == {"added": 1}
    assert take(site, guests, answers={"site_id": second}) == {"updated": 1}
    assert roll(site, "site_id") == [(first,)] * 4 + [(second,)] * 5


def test_undo_keeps_the_changed_and_the_merged_into_and_the_list_can_come_back(site):
    take(site, id="list")
    housed, principal = ids(site)[:2]
    site.tent.do("casualty.shelter", person_ids=[housed], shelter="示範旅館")
    patient = site.tent.do("casualty.triage", triage="red", tag="R1")
    site.tent.do("casualty.merge", entry=patient, into=principal)
    site.tent.do("import.undo", entry="list")
    assert roll(site, "name", "status") == [("王○明", "safe"), ("林○美", "injured")]
    assert "2 筆保留" in site.tent.lines()[-1]
    assert take(site) == {"known": 2, "added": 2}
    assert take(site) == {"known": 4}


def test_a_shelters_men_and_women_follow_an_import_and_its_undo(site):
    def housed():
        counts = site.tent.incident.records(SHELTERS)[0].housed
        return counts.men, counts.women, counts.unsplit

    take(site, "姓名\n王○明\n林○美")
    site.tent.do("casualty.shelter", person_ids=ids(site), shelter="示範旅館")
    assert take(site, "姓名,性別\n王○明,男\n林○美,女", id="sexes") == {"updated": 2}
    assert housed() == (1, 1, 0)
    site.tent.do("import.undo", entry="sexes")
    assert housed() == (0, 0, 2)


@pytest.mark.parametrize(("meanwhile", "status"), [("triage", 200), ("import", 409)])
def test_triage_does_not_hold_up_an_import_but_a_second_import_does(
    site, monkeypatch, meanwhile, status
):
    command = routes._command

    def late(*arguments):
        monkeypatch.undo()
        site.tent.do("casualty.triage", triage="red") if meanwhile == "triage" else take(site)
        return command(*arguments)

    monkeypatch.setattr(routes, "_command", late)
    assert site.take("people", LIST, apply=True).status_code == status


@pytest.mark.parametrize("kind", ["people", "admissions"])
def test_only_the_care_roles_import_preview_or_export_and_no_name_reaches_the_others(site, kind):
    table, file = "姓名,醫院\n歐陽測試,馬偕", "司徒家屬提供.csv"
    site._tokens["carer"] = site.tent.access.admit("黃○芬", Role.LEAD, Group.HUMANITARIAN)
    take(site, table, kind, role="carer", file=file)
    assert site.get(f"{site.api}/lists/{kind}.xlsx", "carer").status_code == 200
    for role in ("lead", "check_in", "wall", "eoc", "controller"):
        assert site.take(kind, table, role).status_code == 403
        assert site.get(f"{site.api}/lists/{kind}.xlsx", role).status_code == 403
        watcher = site.watch(role)
        watcher.read()
        reached = watcher.traffic + words(site.get(f"{site.api}/events", role))
        assert ("歐陽" in reached, "司徒" in reached) == (False, False)


def test_the_export_has_a_row_for_each_person_and_comes_back_without_doubling(site, tmp_path):
    site.tent.do("site.add", place="甲大樓")
    take(site, file="住戶.csv", answers={"source": "managers"})
    take(site, "姓名,特徵\n林○美,=1+1", answers={"source": "relatives"})
    site.tent.do("casualty.merge", entry=ids(site)[4], into=ids(site)[1])
    site.tent.do("casualty.shelter", person_ids=ids(site)[1:2], shelter="示範旅館", room="0801")
    site.tent.do("casualty.triage", triage="red", tag="R1")
    exported = site.file("lists/people.xlsx?lang=zh")
    _, heads, *rows = openpyxl.load_workbook(io.BytesIO(exported)).active.values
    row = dict(zip(heads, rows[1], strict=True))
    assert [
        row[each] for each in ("姓名", "狀態", "災點", "棟", "樓層", "戶／房號", "傷勢與特徵")
    ] == [*("林○美", "確認平安", "甲大樓", "A", 5, "1", "=1+1")]
    assert (len(rows), row["所在的全部名單"]) == (5, "管委會 住戶.csv、親友通報")
    assert row["下落"].startswith("安置於示範旅館 0801")
    site.tent.do("casualty.edit", entry=ids(site)[0], floor=7)
    assert take(site, exported) == {"known": 5}

    edited = [list(each) for each in rows]
    edited[0][1], edited[2][heads.index("年齡")] = "確認平安", 40
    reply = site.take("people", as_xlsx([heads, *edited]), apply=True)
    assert reply.json["counts"] == {"known": 4, "updated": 1}
    assert "changes nobody's status" in words(reply)

    other = Site(Tent(tmp_path / "other"))
    assert (take(other, exported), take(other, exported)) == ({"added": 5}, {"known": 5})


def test_columns_chosen_for_a_paste_with_no_headings_are_not_forced_on_the_next(tent, tmp_path):
    site = Site(tent, data_folder=tmp_path)
    take(site, "甲\t1\t王○明", columns={0: "block", 1: "floor", 2: "name"})
    take(site, "李○華\n陳○婷")
    assert roll(site, "name", "block") == [("王○明", "甲"), ("李○華", None), ("陳○婷", None)]


ADMITTED = "傷票編號,姓名,檢傷\nR1,王○明,紅\n,李○華,3\n,李○華,4\n"


def test_a_hospitals_list_asks_whose_it_is_unless_its_title_says(site):
    site.tent.do("hospital.add", name="示範醫院")
    preview = site.take("admissions", ADMITTED).json
    assert preview["questions"][0]["options"][0] == ["示範醫院", "示範醫院"]
    assert site.take("admissions", ADMITTED, apply=True).status_code == 409
    assert take(site, ADMITTED, "admissions", answers={"hospital": "示範醫院"}) == {"added": 3}
    assert take(site, f"馬偕紀念醫院收治名單\n{ADMITTED}", "admissions") == {"added": 3}
    hospitals = [each.hospital for each in site.tent.incident.records(ADMISSIONS)]
    assert (hospitals, roll(site, "name")) == (["示範醫院"] * 3 + ["馬偕醫院"] * 3, [])


def test_a_hospitals_next_list_adds_only_its_new_patients_and_leaves_the_reconciled_so(site):
    patient, at_mackay = (
        site.tent.do("casualty.triage", triage="red", tag="R1"),
        {"hospital": "馬偕"},
    )
    take(site, ADMITTED, "admissions", answers=at_mackay)
    site.tent.do("casualty.admit_all")
    later = ADMITTED.replace(",李○華,3", "Y2,李○華,3") + "G3,陳○婷,綠\n"
    counts = take(site, later, "admissions", file="馬偕醫院.csv")
    assert counts == {"known": 2, "updated": 1, "added": 1}
    assert [(each.tag, each.person_id) for each in site.tent.incident.records(ADMISSIONS)] == [
        ("R1", patient), ("Y2", ""), ("", ""), ("G3", "")
    ]  # fmt: skip


def test_a_death_on_a_hospitals_later_list_is_reconciled_again_and_needs_attention(site):
    patient = site.tent.do("casualty.triage", triage="red", tag="A1")
    for condition in ("加護病房", "急救無效死亡"):
        listed = f"傷票編號,醫院,傷勢\nA1,馬偕,{condition}\n".encode()
        assert site.take("admissions", listed, apply=True).status_code == 200
        assert "admissions" in site.tent.attention()
        assert "died-there" not in site.tent.attention()
        site.tent.do("casualty.admit_all")
    assert "died-there" in site.tent.attention()
    assert site.tent.form(1)["totals"]["dead"] is None
    site.tent.do("casualty.step", entry=patient, status="dead")
    assert "died-there" not in site.tent.attention()


def test_a_column_that_tells_guests_from_residents_is_kept(site):
    listed = "姓名,樓層,房號,身分\n王○明,2,201,旅客\n林○美,5,1,住戶\n"
    assert site.take("people", listed, apply=True).status_code == 200
    rows = site.get(f"{site.api}/roll").json["rows"]
    assert sorted(each["condition"] for each in rows) == ["身分：住戶", "身分：旅客"]
