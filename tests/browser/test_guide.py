from io import BytesIO

from markdown_it import MarkdownIt
from pypdf import PdfReader

from tests.kit.running.served import ROOT

STYLE = """<style>
  body { margin: 0; font: 10pt/1.35 "Noto Sans CJK TC", sans-serif }
  h1 { margin: 0.5em 0 0; font-size: 14pt }
  p, ol { margin: 0.4em 0 }
  td, th { padding: 1pt 4pt; border: 1px solid }
  table { border-collapse: collapse }
</style>"""


def test_the_set_up_card_fits_one_page_in_both_languages(devices):
    card = MarkdownIt().enable("table").render((ROOT / "docs/guide/set-up.md").read_text())
    page = devices.blank()
    page.set_content(STYLE + card)
    printed = page.pdf(
        format="A4", margin=dict.fromkeys(("top", "right", "bottom", "left"), "15mm")
    )
    assert len(PdfReader(BytesIO(printed)).pages) == 1
