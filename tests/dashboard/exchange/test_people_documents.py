"""The roll, the transport record and the building, read back from their files."""

import pytest

from dashboard.exchange.documents.ground import Ground
from dashboard.exchange.documents.odt import to_odt
from dashboard.exchange.documents.pdf import to_pdf
from state.papers.catalogue import document
from state.papers.writer import Writer
from tests.kit.reading import odf_content, pdf_pages, pdf_text, squeezed
from tests.kit.residents import estate, resident, walk_up

MARKUP = '#panic("x")<b>&'


def files(tent, name, lang="zh"):
    paper, ground = document(Writer(tent.incident, tent.clock(), lang), name, ""), Ground(None, {})
    pdf = to_pdf(paper, ground)
    assert pdf.missing == ""
    return pdf.data, odf_content(to_odt(paper, ground))


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize(("name", "words"), [("roll", "王○芳"), ("transport", "左腿骨折")])
def test_both_documents_come_in_both_formats_and_languages(tent, name, words, lang):
    walk_up(tent)
    pdf, odt = files(tent, name, lang)
    assert (words in pdf_text(pdf), words in odt) == (True, True)


def test_nine_blocks_of_seventeen_floors_fit_one_page(tent):
    estate(tent)
    (page,) = (each for each in pdf_pages(files(tent, "draft")[0]) if "17F" in each)
    # Blocks A to F and I each have one flat of two people with somebody believed inside.
    assert (page.count("17F"), page.count("B1"), page.count("★2")) == (2, 2, 7)


def test_every_page_of_a_long_check_list_names_its_block(tent):
    for index in range(40):
        resident(tent, f"王○{index}", index // 4 + 1, str(index % 4 + 1), block="A")
    pages = [each for each in pdf_pages(files(tent, "roll")[0]) if "王○" in each]
    assert [("A棟·40人" in each) for each in pages] == [True, True]


def test_markup_in_a_flat_or_a_searcher_stays_text(tent):
    resident(tent, "王○明", 1, MARKUP)
    tent.do("flat.search", floor=1, flat=MARKUP, state="searching", searcher=MARKUP)
    pdf, odt = files(tent, "draft")
    assert pdf_text(pdf).count(squeezed(MARKUP)) == 2
    assert odt.count("&lt;b&gt;&amp;") == 2
