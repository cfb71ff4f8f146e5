"""Users' text can't reorder the words round it, and right-to-left names stay readable."""

import io
import re

import openpyxl
import pytest

import gridsim
from gridsim.reporting.direction import in_reading_order
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.terminal.result import show_result
from gridsim.reporting.workbook import result_workbook
from tests.support.sight import row_of_three

CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
HAIFA, ACRE, TEHRAN = "חיפה", "עכו", "تهران"
LEFT_EDGES = """([selector, words]) => {
  const text = document.querySelector(selector).firstChild;
  return words.map((word) => {
    const range = new Range(), start = text.data.indexOf(word);
    range.setStart(text, start);
    range.setEnd(text, start + word.length);
    return range.getBoundingClientRect().left;
  });
}"""


@pytest.fixture(scope="module")
def overridden():
    names = {"A": "\u202eAlder", "B": "\u2069\u2067Birch", "C": "Cedar\u202b"}
    hazard = {"id": "\u202eriver", "circle": {"lon": 7.5, "lat": 51, "radius_km": 5}}
    document = row_of_three(names, name="\u202egrid", shared_risks=[hazard])
    document["groups"] = [{"id": "\u202egroup", "sites": ["B"], "redundancy": 2}]
    return gridsim.verify(document, down=["shared_risk:\u202eriver"])


def test_no_override_reaches_the_terminal_the_notebook_or_the_workbook(overridden, capsys):
    show_result(overridden, "")
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(overridden)))
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    for view in (capsys.readouterr().out, overridden._repr_html_(), cells):
        assert "\\u202eriver" in view and not CONTROLS.search(view)
    assert book["Summary"]["A2"].alignment.readingOrder == 1


def test_no_override_reaches_the_page_its_map_or_its_tooltips(overridden, browse):
    page = browse(result_page(overridden))
    page.locator("#groups .choose").click()
    assert page.locator("#group option:checked").inner_text().startswith("\\u202egroup")
    page.fill("#find", "r")
    shown = page.evaluate("""() => {
      document.querySelectorAll("script").forEach((script) => script.remove());
      const tips = Array.from(document.querySelectorAll("[title]"), (tip) => tip.title);
      return [document.documentElement.textContent, ...tips, ...parts.map((p) => p.name)].join();
    }""")
    assert "\\u202eAlder" in shown and not CONTROLS.search(shown)


def test_right_to_left_names_keep_their_places_in_a_sentence(browse):
    result = gridsim.verify(row_of_three({"A": HAIFA, "B": ACRE, "C": TEHRAN}), down=["pmu:B"])
    page = browse(result_page(result))
    page.set_viewport_size({"width": 1600, "height": 900})
    sentence = ".findings dd p:nth-child(2)"  # 3 buses gone dark: A, B, C; 0% of buses seen then
    edges = page.evaluate(LEFT_EDGES, [sentence, ["dark", HAIFA, ACRE, TEHRAN, "0%", "seen"]])
    assert edges == sorted(edges)
    first, last = page.evaluate(LEFT_EDGES, [sentence, [HAIFA[0], HAIFA[-1]]])
    assert first > last


@pytest.mark.parametrize("text", [f"{HAIFA} {ACRE} 3", f"out/{HAIFA}/2027/a.html", "Köln, 3"])
def test_a_name_or_a_path_by_itself_is_left_as_it_is(text):
    assert in_reading_order(text) == text
