"""Documents are read back with other programs, and compared with what the screens are given."""

import io
import re
from datetime import datetime

import openpyxl
import pytest
from pypdf import PdfReader, mult

from dashboard.exchange.documents.ground import Ground
from dashboard.exchange.documents.pdf import to_pdf
from forms.scene.areas import MarkKind
from forms.staff.paper import Cell, Paper, Section
from state.papers.writer import table
from tests.kit.ground import at
from tests.kit.reading import converted, odf_content, pdf_pages, pdf_text, squeezed
from tests.kit.site import Site
from tests.kit.tent import Tent, taipei

LONG = "內政部消防署特種搜救隊北部分隊暨臺北市萬華區糖廍里守望相助隊聯合編組第一梯次"
MARKUP = '#panic("x") *粗* <b>&amp; $x$ \\u{41} ]'
FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", '=HYPERLINK("x")', "_x0041_"]
DOCUMENTS = ["plan", "minutes?entry=1:decision", "handover?entry=1", "report", "draft"]
DOCUMENTS += ["press", "visitor", "roster", "checklists"]
PDFS = [f"forms/{n}.pdf" for n in range(1, 10)]
PDFS += ["documents/" + re.sub(r"^\w+", r"\g<0>.pdf", each) for each in DOCUMENTS]
TOLL = {"dead": 12, "missing": 23, "injured": 1345, "hospitalised": 456, "trapped": 67}
TOLL |= {"contacted": 38, "rescued": 789, "evacuated": 2101, "sheltered": 910}


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    tent = Tent(tmp_path_factory.mktemp("busy"), drill=True, place="萬華區糖廍里")
    tent.do("toll.set", **TOLL)
    tent.do("seat.assign", seat="commander", agency=LONG, name="游○堃")
    tent.check_in(LONG, 146, {"消防車": 24, "橡皮艇": 3}, leader="游○堃", phone="0900000001")
    for index in range(40):
        tent.check_in(f"第{index}隊", 2, {"救護車": 1})
    tent.check_in("示範協會", 31, {"貨車": 5}, sector="private")
    for index in range(10):
        tent.need("engineering", "清運", f"機具{'甲乙丙丁戊己庚辛壬癸'[index]}", 310 + index, 100)
    tent.do("site.add", place="糖廍里 A 棟", households=48, people=132)
    tent.do("hazards.set", hazards=["collapse"])
    tent.do("hazard.assess", hazard="collapse", harm="傾斜 3 度", advice="位移 5 mm 即撤離")
    tent.do("zone.rings", centre=at(0, 0), hot=20, warm=40, cold=80)
    tent.do("mark.add", kind="note", name="<i>&糖廍", position=at(60, 0))
    for index, kind in enumerate(MarkKind):
        if kind not in (MarkKind.NOTE, MarkKind.TEAM):
            tent.do("mark.add", kind=kind, name=kind, position=at(index * 9 - 90, -70))
    tent.do("meeting.start", period=1, kind="decision")
    tent.do("order.give", work="架設支撐", group="engineering", leader="游○堃", deadline="1400")
    tent.do("meeting.end", period=1, kind="decision")
    tent.do("duty.add", seat="staff", name="游○堃", starts_at="2000", ends_at="2300")
    tent.do("checklists.set", equipment=["generator"])
    tent.do("handover.force", seat="deputy", name="楊○成", cause="失聯")
    tent.do("report.issue", approver="游○堃")
    for text in [MARKUP, "x" * 300, *FORMULAS, *(f"第{n}次回報，糖廍里游○堃" for n in range(500))]:
        tent.do("log.add", text=text)
    return Site(tent)


def test_form_1_prints_the_screens_figures(busy):
    totals, strength = busy.tent.form(1)["totals"], busy.tent.form(8)["totals"]
    assert (totals["injured"], strength["people"], strength["vehicles"]) == (1345, 257, 69)
    expected = (
        "受傷{injured:,}人、失蹤{missing}人、死亡{dead}人，合計送醫{hospitalised}人",
        "合計{trapped}人，已接觸{contacted}人，未接觸29人",
        "救出{rescued}人、疏散{evacuated:,}人、收容安置{sheltered}人",
        "在場{people}人，各式車輛{vehicles}輛、船艇{boats}艘",
    )
    in_brief = (
        "死亡{dead}人、失蹤{missing}人、受傷{injured:,}人（送醫{hospitalised}人）",
        "受困{trapped}人（已接觸{contacted}人）、救出{rescued}人",
        "疏散{evacuated:,}人、收容安置{sheltered}人",
        "{people}人、{vehicles}車、{boats}艇",
    )
    holders = {
        "forms/1.pdf": expected,
        "documents/plan.pdf": expected,
        "documents/report.pdf": (*in_brief, *expected),
        "documents/minutes.pdf?entry=1:decision": in_brief,
        "documents/handover.pdf?entry=1": in_brief,
    }
    for path, passages in holders.items():
        text = pdf_text(busy.file(path))
        assert [e for e in passages if e.format(**totals | strength) not in text] == [], path


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("forms/2.pdf", ["受傷：1,345死亡：12失蹤：23", "有67人待救", "機具癸219"]),
        ("forms/2.pdf", ["■倒塌", "<i>&糖廍", "熱區"]),
        ("forms/3.pdf", ["糖廍里A棟", "預估受災戶數：48預估受災人數：132"]),
        ("forms/4.pdf", ["■倒塌傾斜3度位移5mm即撤離", "□爆炸"]),
        ("forms/5.pdf", [f"指揮官{LONG}游○堃", "副指揮官楊○成"]),
        ("forms/6.pdf", ["請求合計數量210211212213214215216217", "請求合計數量218219"]),
        ("forms/7.pdf", ["架設支撐完成時限：115/12/2014:00", "游○堃"]),
        ("forms/8.pdf", [f"{LONG}12200830游○堃146消防車24、橡皮艇3"]),
        ("forms/8.pdf", ["在場合計41單位226車輛64輛、船艇3艘", "在場合計1單位31"]),
        ("documents/press.pdf", ["12231,345456677892,101910", "42單位、257人、69車、3艇"]),
        ("documents/visitor.pdf", ["12231,345456677892,101910", "機具甲210"]),
        ("documents/roster.pdf", ["指揮幕僚游○堃115/12/2020:00115/12/2023:00"]),
        ("documents/checklists.pdf", ["■發電機", "□延長線", "□鄰近災點"]),
    ],
)  # fmt: skip
def test_each_pdf_holds_what_was_entered(busy, path, expected):
    text = pdf_text(busy.file(path))
    assert [each for each in expected if each not in text] == []


def test_a_500_line_log_prints_whole_and_as_typed_under_a_head_on_every_page(busy):
    pages = pdf_pages(busy.file("forms/9.pdf"))
    assert len(pages) > 10
    assert all("序號日期/時間重要工作紀實填報人姓名" in page for page in pages)
    text = "".join(pages)
    rows = [row for row in busy.tent.form(9)["rows"] if not row["automatic"]]
    assert len(rows) == 508
    printed = (f"{row['number']}115/12/2008:30{squeezed(row['text'])}林○華" for row in rows)
    assert [each for each in printed if each not in text] == []


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize("path", PDFS)
def test_every_page_is_a4_numbered_marked_as_a_drill_and_carries_its_fonts(busy, path, lang):
    reply = busy.get(f"{busy.api}/{path}{'&' if '?' in path else '?'}lang={lang}")
    assert (reply.mimetype, reply.headers.get("X-Missing-Characters")) == ("application/pdf", None)
    pages = PdfReader(io.BytesIO(reply.data)).pages
    for number, page in enumerate(pages, 1):
        assert sorted(round(side) for side in page.mediabox[2:]) == [595, 842]
        text = squeezed(page.extract_text())
        assert (text.startswith("演練DRILL"), text.endswith(f"{number}/{len(pages)}")) == (
            True,
            True,
        )
        for font in page["/Resources"]["/Font"].values():
            described = font["/DescendantFonts"][0]["/FontDescriptor"]
            assert {"/FontFile2", "/FontFile3"} & set(described)


def test_a_figure_that_nobody_has_reported_is_said_to_be_and_zero_is_zero(site):
    site.tent.do("toll.set", injured=3, dead=0)
    site.tent.do("report.issue", approver="游○堃")
    assert "受傷3人、失蹤（未回報）、死亡0人" in pdf_text(site.file("forms/1.pdf"))
    assert "injured3,missingnotreported,dead0" in pdf_text(site.file("forms/1.pdf?lang=en"))
    assert "0未回報3" in pdf_text(site.file("documents/press.pdf"))


@pytest.mark.parametrize("head", [0, 1])
def test_boxes_to_sign_in_stay_on_a_page_with_a_short_last_row(head):
    boxes = table((1, 1), [[Cell(caption="紀錄", lines=2), Cell(caption="主席")]])
    # A page holds about 40 rows, so the boxes meet its end in some of these.
    rows = [[["內容", "甲"]] * count + [["最後一列", "乙"]] for count in range(33, 45)]
    sections = tuple(Section("會議", (table((1, 1), each, head), boxes)) for each in rows)
    pages = pdf_pages(to_pdf(Paper("", "zh", "", False, "", sections), Ground()).data)
    assert len(sections) < len(pages) < 2 * len(sections)
    assert ["主席" in page for page in pages] == ["最後一列" in page for page in pages]


@pytest.mark.parametrize(
    "rows",
    [
        [[Cell("ก" * 390 + "末", across=2)]],  # each prints as a code of eight characters
        [["甲" * 390 + "末", "乙"]] * 5,
        [[Cell("甲\n" * 90 + "末", down=2), "乙"], ["丙"]],
    ],
    ids=["missing characters", "a narrow column", "a span"],
)
def test_a_last_row_taller_than_a_page_breaks_and_nothing_falls_off_the_paper(rows):
    boxes = table((1,), [[Cell(caption="主席", lines=2)]])
    section = Section("", (table((1, 12), rows), boxes), landscape=True)
    pdf, heights = to_pdf(Paper("", "zh", "", False, "", (section,)), Ground()), []

    def note(text, matrix, within, *_):
        if "末" in text or "主席" in text:
            heights.append(mult(within, matrix)[5])

    for page in PdfReader(io.BytesIO(pdf.data)).pages:
        page.extract_text(visitor_text=note)
    assert len(heights) >= 2
    assert min(heights) > 42  # points: the bottom margin


def test_a_real_incident_is_not_marked_as_a_drill(site):
    assert "演練" not in pdf_text(site.file("forms/1.pdf")) + odf_content(site.file("forms/1.odt"))


def test_a_character_that_the_font_lacks_is_printed_as_its_code_and_reported(site):
    site.tent.do("log.add", text="游○堃與\U0002a6a5○玲")
    reply = site.get(f"{site.api}/forms/9.pdf")
    assert reply.headers["X-Missing-Characters"] == "U+2A6A5"
    assert "游○堃與〔U+2A6A5〕○玲" in pdf_text(reply.data)
    assert "字型缺1個字" in pdf_text(reply.data)
    assert "\U0002a6a5" in odf_content(site.file("forms/9.odt"))


def test_blank_forms_hold_nothing_of_the_incident(busy):
    pages = pdf_pages(busy.file("documents/blank.pdf"))
    assert re.findall(r"演練DRILL(表單\d)", "".join(pages)) == [f"表單{n}" for n in range(1, 10)]
    assert len(pages) == 10
    assert not re.search(
        "測試事件|糖廍|115/", "".join(pages) + pdf_text(busy.file("forms/8.pdf?blank=1"))
    )


def test_a_form_prints_as_it_stood_and_says_that_it_is_not_live(site):
    for dead in (1, 2):
        site.tent.clock.advance(hours=1)
        site.tent.do("toll.set", dead=dead)
    text = pdf_text(site.file("forms/1.pdf?at=2026-12-20T10:00:00+08:00"))
    assert ("死亡1人" in text, "非即時：115/12/2010:00當時的紀錄" in text) == (True, True)
    wall = str(site.wind_back(taipei(20, 10)).json)
    assert ("回顧，非即時" in wall, "死亡 1" in wall, "死亡 2" in wall) == (True, True, False)


@pytest.mark.parametrize(
    ("path", "status", "field"),
    [
        ("forms/10.pdf", 404, "form"),
        ("forms/1.docx", 404, "form"),
        ("forms/1.pdf?at=soon", 400, "at"),
        ("forms/1.pdf?at=2020-01-01T00:00:00Z", 404, "at"),
        ("forms/6.pdf?period=9", 404, "period"),
        ("documents/plan.pdf?entry=x", 404, "period"),
        ("documents/report.pdf", 404, "entry"),
        ("documents/minutes.pdf?entry=1:decision", 404, "entry"),
        ("documents/plan.txt", 404, "document"),
    ],
)
def test_a_document_that_cannot_be_made_says_why(site, path, status, field):
    reply = site.get(f"{site.api}/{path}")
    assert (reply.status_code, reply.json["error"]["field"]) == (status, field)


def test_an_incidents_name_cannot_break_out_of_a_header(site):
    site.tent.do("incident.set", name='../a"; x=\\:*?')
    named = site.get(f"{site.api}/forms/1.pdf").headers["Content-Disposition"]
    assert named.endswith("..%20a%20%3B%20x%3D.pdf")


def test_libreoffice_opens_every_form_in_every_format(busy, soffice, tmp_path):
    suffixes = ("odt", "ods", "xlsx")
    files = {f"{n}{x}.{x}": busy.file(f"forms/{n}.{x}") for n in range(1, 10) for x in suffixes}
    files["plan.odt"] = busy.file("documents/plan.odt")
    signs = dict(
        enumerate(
            ["2,?101", "1,?345", "糖廍里", "傾斜", "特種搜救隊", "219", "架設支撐", "146", "499"], 1
        )
    )
    for name, pdf in converted(soffice, tmp_path, files, "pdf").items():
        pages = pdf_pages(pdf)
        assert all("DRILL" in page for page in pages), name
        assert re.search(signs[int(name[0]) if name[0].isdigit() else 8], "".join(pages)), name


def test_spreadsheets_have_real_numbers_and_dates_and_no_formulas(busy, soffice, tmp_path):
    files = {f"{n}{x}.{x}": busy.file(f"forms/{n}.{x}") for n in (8, 9) for x in ("ods", "xlsx")}
    # Saved again by LibreOffice, a cell that it took for a formula would be one.
    for name, data in converted(soffice, tmp_path, files, "xlsx").items():
        book = openpyxl.load_workbook(io.BytesIO(data))
        cells = [cell for sheet in book for row in sheet for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n", "d"}, name
        values = [cell.value for cell in cells]
        assert datetime.fromisoformat("2026-12-20T08:30") in values
        expected = [146, LONG, "0900000001"] if name[0] == "8" else [MARKUP, *FORMULAS[:-1]]
        assert [each for each in expected if each not in values] == [], name
