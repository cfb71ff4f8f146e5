"""Fills the templates."""

from typing import Any

from gridsim.analysis.result import Result
from gridsim.reporting import sentences


def result_page(result: Result) -> str:
    return _render(result.data, sentences.verdict(result.data))


def study_page(study: dict[str, Any]) -> str:
    return _render(study, f"The baseline is {study['baseline']}.")


def _render(data: dict[str, Any], answer: str) -> str:
    from jinja2 import Environment, PackageLoader

    templates = Environment(loader=PackageLoader(__package__), autoescape=True)
    return templates.get_template("page.html").render(data=data, answer=answer)
