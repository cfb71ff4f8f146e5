"""The table of kinds, and the relation of what takes down what."""

from typing import get_args

import pytest

import gridsim
from gridsim.metrics.replication import Replication
from gridsim.model.components import Component, substation
from gridsim.model.kinds import FAILING_KINDS, KINDS, SALES, FailingKind, Kind
from gridsim.simulation.events import Failed, Repaired

ROW = {
    "horizon": "10 days",
    "grid": {
        "buses": [{"id": bus} for bus in "abc"],
        "branches": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}],
    },
    "carrier": {"grid": True},
    "defaults": {"gateway_cost": 1},
    "control_centers": [{"id": "hq"}],
    "offers": [{"site": "hq", "node": "c", "cost": 1}],
    "rollout": {"schedule": [{"at": "0 days", "deploy": "b"}]},
}


def test_every_kind_has_a_row_and_each_that_is_sold_a_list_and_a_sum():
    assert (set(KINDS), set(FAILING_KINDS)) == (set(get_args(Kind)), set(get_args(FailingKind)))
    result = gridsim.run(ROW).to_dict()
    assert {sale.summed_as for sale in SALES.values()} == result["cost"].keys() - {"total"}
    gridsim.load(ROW | {"built": {sale.listed_as: [] for sale in SALES.values()}})


@pytest.mark.parametrize("question", ["cost", "lease", "must_be_bought", "ends"])
def test_an_unknown_kind_raises(question):
    with pytest.raises(KeyError):
        getattr(gridsim.load(ROW).network, question)(Component("antenna", "a"))


@pytest.mark.parametrize(
    ("part", "hours_unheard", "mean_seen"),
    [(substation("b"), 48, 0.8), (Component("power_line", "a-b"), 0, 1 - 0.2 / 3)],
)
def test_a_failure_in_the_grid_is_an_outage_of_what_it_takes_down(part, hours_unheard, mean_seen):
    first = gridsim.run(ROW).first
    first.events(Failed(3, part, "random"))
    first.events(Repaired(5, part, "random"))
    again = Replication(first.scenario, first.draw, first.events, first.history, first.audit)
    assert 24 * again.service["b"].days_down == hours_unheard
    assert again.observability.between(0, 10)[0] == pytest.approx(mean_seen)
