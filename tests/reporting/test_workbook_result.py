"""`result.xlsx`, as another library reads it."""

import io
from datetime import datetime

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import gridsim
from gridsim.reporting.workbook import listings, result_workbook
from tests.support.scenarios import ROOT, one_node

EXAMPLE = ROOT / "scenarios" / "workbook.yaml"


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(result_workbook(result)))


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


@pytest.fixture(scope="module")
def planned():
    return gridsim.plan(gridsim.load(EXAMPLE, overrides={"observability.redundancy": 1}))


def test_it_holds_the_figures_of_the_json_as_numbers_and_dates(planned, tmp_path):
    gridsim.save(planned, tmp_path / "out")
    book, data = openpyxl.load_workbook(tmp_path / "out/result.xlsx"), planned.to_dict()
    lists = ["By year", "Purchases", "Work orders", "Verdicts", "Bus verdicts"]
    lists += ["Conditions", "Assets"]
    assert book.sheetnames == ["Summary", *lists, "Assumptions"]
    assert all(book[name].freeze_panes == "A2" for name in lists)
    bought, total = rows(book["Purchases"]), data["cost"]["total"]
    assert sum(row["Cost (USD)"] for row in bought) == total
    assert sum(row["Purchases (USD)"] for row in rows(book["By year"])) == total
    assert ("Purchases", total, None) in book["Summary"].values
    days = [(row["Bought on"] - datetime(2027, 1, 1)).days for row in bought]
    assert days == [int(purchase["time_days"]) for purchase in data["purchases"]]
    for sheet, key in (("Verdicts", "groups"), ("Bus verdicts", "buses")):
        told = [(row["ID"], row["Verdict"]) for row in rows(book[sheet])]
        assert told == [(entry["id"], entry["verdict"]) for entry in data[key]]
    assets = rows(book["Assets"])
    assert len(assets) == 1 + 4 + 4 + 12 + len(bought)  # center, nodes, links, owned, bought
    assert {row["As of"] for row in assets} == {datetime(2030, 1, 1)}
    assert "PMU Old Mill" in [row["Asset"] for row in assets]
    assert {row[0] for row in book["Assumptions"].values} >= set(data["assumptions"])
    assert book.properties.created == datetime(2000, 1, 1)
    assert (tmp_path / "out/result.xlsx").read_bytes() == result_workbook(planned)


def test_an_audit_says_why_and_buys_nothing():
    book = opened(gridsim.verify(gridsim.load(EXAMPLE, overrides={"rollout.redundancy": 2})))
    assert book.sheetnames == ["Summary", "Verdicts", "Conditions", "Assets", "Assumptions"]
    [failing] = [row for row in rows(book["Verdicts"]) if row["Verdict"] == "fails"]
    assert failing["Name"] == "Old Mill" and "North" in failing["Why"]


def test_a_run_that_buys_nothing_has_its_headers():
    book = opened(gridsim.run(one_node({"s": 1}, rollout={})))
    assert book["Purchases"].max_row == book["Verdicts"].max_row == 1


def test_text_stays_text():
    ids = ["=1+1", "{=A1}", "+1", "010", "http://a.example", "<r>&</r>", "a\x01b", "_x0041_", "😀"]
    data = result_workbook(gridsim.run(one_node(dict.fromkeys(ids, 1), name="=A1", currency="&")))
    verdicts = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Verdicts")
    assert sorted(row[1] for row in verdicts.to_python()[1:]) == sorted(ids)
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert book["Summary"]["A1"].value == "=A1"


@pytest.mark.parametrize("letter", ["x", "😀"])
def test_text_that_no_cell_holds_says_that_it_was_cut(letter):
    title = opened(gridsim.run(one_node({"s": 1}, name=letter * 40_000)))["Summary"]["A1"].value
    assert "cut from 40,000 characters" in title and len(title.encode("utf-16-le")) <= 2 * 32_767


def test_a_long_list_goes_on_in_further_sheets(planned, monkeypatch):
    whole = rows(opened(planned)["Assets"])
    monkeypatch.setattr(listings, "ROWS", 20)
    book = opened(planned)
    assert rows(book["Assets"]) + rows(book["Assets 2"]) == whole


def test_a_date_that_no_spreadsheet_holds_is_text():
    book = opened(gridsim.run(one_node({"s": 1}, start="1890-01-01")))
    assert rows(book["Purchases"])[0]["Bought on"] == "1890-01-01"
