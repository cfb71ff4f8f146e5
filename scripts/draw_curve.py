"""Draws docs/curve.svg, the README's curve of money against buses, from the German example."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import gridsim
from gridsim.reporting.html.charts import LETTER_WIDTH, Chart, Mark
from gridsim.reporting.html.study_answer_charts import curve_charts

ROOT = Path(__file__).parents[1]
MARGIN, HEADING = 12, 44
STYLE = """
text { font: 11px system-ui, sans-serif; fill: #55616e }
.heading { font-size: 13px; font-weight: bold; fill: #17212b }
.middle { text-anchor: middle } .end { text-anchor: end }
.axis { stroke: #8b96a1 } .gridline { stroke: #e4e8ec }
.line { fill: none; stroke: currentColor; stroke-width: 1.7 } .dot { fill: currentColor }
.s0 { color: #1d5a94 } .s1 { color: #b85c00 } .s2 { color: #12796f }
"""


def as_svg(chart: Chart, heading: str) -> str:
    """Return a report's chart as a picture of its own, on white so that it suits a dark page."""
    width, height = chart.width + 2 * MARGIN, chart.height + HEADING + 2 * MARGIN
    size = {"width": str(width), "height": str(height)}
    svg = Element("svg", size, xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
    SubElement(svg, "style").text = STYLE
    SubElement(svg, "rect", size, fill="#fff", rx="6")
    draw(svg, MARGIN, MARGIN, [Mark("text", {"class": "heading", "y": 12}, heading)])
    left = MARGIN
    for swatch, label in chart.legend:
        draw(svg, left, MARGIN + 24, [swatch, Mark("text", {"x": 22, "y": 10}, label)])
        left += 30 + LETTER_WIDTH * len(label)
    draw(svg, MARGIN, MARGIN + HEADING, chart.marks)
    indent(svg)
    return tostring(svg, encoding="unicode") + "\n"


def draw(svg: Element, x: int, y: int, marks: list[Mark]) -> None:
    group = SubElement(svg, "g", transform=f"translate({x} {y})")
    for mark in marks:
        attributes = {name: str(value) for name, value in mark.attributes.items()}
        SubElement(group, mark.tag, attributes).text = mark.text


if __name__ == "__main__":
    study = gridsim.study(ROOT / "scenarios/germany/spend.yaml", workers=2).data
    (curve,) = curve_charts(study)
    (ROOT / "docs/curve.svg").write_text(as_svg(curve, study.name), encoding="utf-8")
