"""Fills the templates, and inlines the styles and scripts so that a report is one file."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from gridsim.model.kinds import kind_name
from gridsim.reporting import formatting
from gridsim.reporting.direction import in_reading_order, without_overrides
from gridsim.reporting.wording import estimates, spending, verdicts
from gridsim.reporting.wording.assumptions import main_assumptions
from gridsim.reporting.wording.proofs import methods_used
from gridsim.reporting.wording.risks import MENDED_APART

if TYPE_CHECKING:
    from jinja2 import Environment

STYLES = ("page.css", "tables.css", "charts.css", "map.css", "print.css", "first_page.css")


@cache
def _templates() -> "Environment":
    """Return the one template environment, which keeps each template that it has compiled."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters["without_overrides"] = without_overrides
    templates.globals.update(
        formatting=formatting,
        estimates=estimates,
        spending=spending,
        verdicts=verdicts,
        main_assumptions=main_assumptions,
        kind_name=kind_name,
        mended_apart=MENDED_APART,
        proofs=methods_used,
        plural=formatting.plural,
    )
    return templates


def _shown(value: object) -> object:
    """Return a value as a page shows it. What the `e` filter has escaped stays exactly as it is."""
    return in_reading_order(value) if type(value) is str else value


def render(template: str, scripts: tuple[str, ...], **context: Any) -> str:
    style, script = _joined("styles", STYLES), '"use strict";\n' + _joined("scripts", scripts)
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    page = _templates().get_template(template)
    return page.render(context, style=style, script=script, policy=policy).strip() + "\n"


def _joined(folder: str, names: tuple[str, ...]) -> str:
    return "\n".join((files(__package__) / folder / name).read_text("utf-8") for name in names)


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
