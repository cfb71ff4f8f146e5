"""Plan a PMU rollout online, simulate it, and prove that it survives failures.

The names below are the whole public API. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridsim.errors import InputError, InternalError
from gridsim.model.components import Component
from gridsim.version import __version__

if TYPE_CHECKING:
    from gridsim.api import check, compare, load, place, plan, run, save, study, verify
    from gridsim.model.scenario import Scenario
    from gridsim.planning.policies.custom import Situation
    from gridsim.public import Result, StudyResult

__all__ = [
    "Component",
    "InputError",
    "InternalError",
    "Result",
    "Scenario",
    "Situation",
    "StudyResult",
    "__version__",
    "check",
    "compare",
    "load",
    "place",
    "plan",
    "run",
    "save",
    "study",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Import a public name when first used, so that `gridsim --help` need not wait for it."""
        if name not in __all__:
            raise AttributeError(f"module 'gridsim' has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module("gridsim.api"), name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
