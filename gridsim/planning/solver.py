"""Covering programs, solved by HiGHS so that the same input gives the same answer."""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from math import ceil, inf, log2
from typing import Any

import numpy as np

from gridsim.errors import InternalError

SMALL_COST, LARGE_COST = 0.01, 1e9  # between these, HiGHS tells costs apart
QUICK = {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}

Values = dict[Hashable, float]
Row = tuple[Mapping[Hashable, float], float]  # each variable's factor, and the least sum


@dataclass(frozen=True, slots=True)
class Solution:
    cost: float | None  # None if the search ended before it found any
    bound: float
    values: Values
    checks: int = 0  # how often HiGHS asked whether to go on, which measures its work
    # For a relaxation: by how much its cost would rise, at the least, if a variable were 1.
    reduced_costs: Values = field(default_factory=dict)
    row_prices: Sequence[float] = ()  # and by how much, for each unit of each row's minimum


class Program:
    """Minimizes a cost over variables between 0 and 1, under rows of the form sum >= minimum."""

    def __init__(self) -> None:
        self.costs: dict[Hashable, float] = {}
        self.fractional: set[Hashable] = set()  # those that need not be whole
        self.rows: list[Row] = []

    def at_least(self, terms: Mapping[Hashable, float], minimum: float) -> None:
        """Add the row: the sum of each variable times its factor is at least `minimum`."""
        for variable in terms:
            self.costs.setdefault(variable, 0.0)
        self.rows.append((terms, minimum))

    def solve(
        self,
        *,
        integer: bool,
        max_nodes: int = 0,
        gap: float = 0.0,
        taken: Container[Hashable] = (),
        seed: int | None = None,
        max_checks: float = inf,
        seconds: float = inf,
    ) -> Solution:
        """Return the cheapest solution found, with the variables in `taken` held at 1.

        An `integer` search stops within `gap` of its bound, or after `max_nodes` branch-and-bound
        nodes, `max_checks` checks or so many `seconds`. HiGHS checks after each round of cuts and
        each node, so checks also bound its work on the first node. Only a stop by the clock does
        not repeat.

        A `seed` is for one of many small searches: it varies the ties, and skips slow preparations.
        """
        import highspy

        if not self.rows:
            return Solution(0.0, 0.0, {})
        highs = highspy.Highs()
        options: dict[str, bool | int | float] = {"output_flag": False, "threads": 1}
        if integer:
            options |= {"mip_rel_gap": gap, "mip_max_nodes": max_nodes, "time_limit": seconds}
        if seed is not None:
            options |= {"random_seed": seed, **QUICK}
        for name, value in options.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InternalError(f"HiGHS refused its option {name}")
        scale = _scale(self.costs.values())
        highs.passModel(self._model(integer, taken, scale))
        checks = _run(highs, max_checks)
        status, info = highs.getModelStatus(), highs.getInfo()
        stopped = integer and status.name in ("kSolutionLimit", "kInterrupt", "kTimeLimit")
        if status != highspy.HighsModelStatus.kOptimal and not stopped:
            raise InternalError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        bound = info.mip_dual_bound if stopped or gap else info.objective_function_value
        bound = -inf if stopped and not checks else bound / scale  # too early for any bound
        if not highs.getSolution().value_valid:
            return Solution(None, bound, {}, checks)
        values = dict(zip(self.costs, highs.getSolution().col_value, strict=True))
        duals = () if integer else highs.getSolution().col_dual
        prices = [] if integer else [dual / scale for dual in highs.getSolution().row_dual]
        reduced = {each: dual / scale for each, dual in zip(self.costs, duals, strict=False)}
        return Solution(
            info.objective_function_value / scale, bound, values, checks, reduced, prices
        )

    def _model(self, integer: bool, taken: Container[Hashable], scale: float) -> object:
        import highspy

        column = {variable: index for index, variable in enumerate(self.costs)}
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(column), len(self.rows)
        model.col_cost_ = np.array(list(self.costs.values())) * scale
        model.col_lower_ = np.array([variable in taken for variable in column], dtype=float)
        model.col_upper_ = np.ones(len(column))
        model.row_lower_ = np.array([minimum for _, minimum in self.rows], dtype=float)
        model.row_upper_ = np.full(len(self.rows), highspy.kHighsInf)
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(terms) for terms, _ in self.rows)])
        matrix.index_ = [column[variable] for terms, _ in self.rows for variable in terms]
        matrix.value_ = [factor for terms, _ in self.rows for factor in terms.values()]
        if integer:
            whole, real = highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous
            model.integrality_ = [real if each in self.fractional else whole for each in column]
        return model


def _scale(costs: Iterable[float]) -> float:
    """Return a factor that lifts tiny costs clear of HiGHS's tolerances, which are absolute."""
    sizes = [abs(cost) for cost in costs if cost]
    if not sizes or min(sizes) >= SMALL_COST:
        return 1.0
    return 2.0 ** max(0, ceil(log2(min(1 / min(sizes), LARGE_COST / max(sizes)))))


def _run(highs: Any, max_checks: float) -> int:
    """Run HiGHS on a new thread, wait for it, and return how many checks it made.

    HiGHS fixes its number of threads once for each calling thread, and the host program may want
    another. A new thread also leaves this one free to hear Ctrl-C.
    """

    checks = 0

    def run() -> None:
        try:
            highs.run()
        finally:
            highs.resetGlobalScheduler(False)  # Windows can hang if the thread's end does this

    def check(event: Any) -> None:
        nonlocal checks
        checks += 1
        if checks > max_checks:
            event.interrupt()

    highs.HandleUserInterrupt = True
    highs.cbMipInterrupt.subscribe(check)
    with ThreadPoolExecutor(1) as thread:
        try:
            solving = thread.submit(run)
            while not wait([solving], timeout=0.1).done:  # Windows can't interrupt a plain wait
                pass
        except BaseException:
            highs.cancelSolve()
            raise
    solving.result()
    return checks
