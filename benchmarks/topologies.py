"""On every SNDlib and Topology Zoo network: does a group fail that the offers could have saved?

The baseline is NetworkX's count of disjoint paths with every offer bought.
"""

from collections import Counter
from itertools import product
from pathlib import Path

import networkx as nx
import topohub
from _measure import scenario_of

from gridsim.commands.run import replicate
from gridsim.model.network import Network
from gridsim.scenario.sampling import draw
from tests.support.scenarios import on_topohub


def possible_paths(network: Network, site: str) -> int:
    graph = nx.Graph((link.a, link.b) for link in network.links.values())
    graph.add_edges_from(((end,), node) for end in (site, "hq") for node in network.offers[end])
    return nx.node_connectivity(graph, (site,), ("hq",))


if __name__ == "__main__":
    data = Path(topohub.__file__).parent / "data"
    names = [
        f"{kind}/{p.stem}"
        for kind in ("sndlib", "topozoo")
        for p in sorted(data.glob(f"{kind}/*.json"))
    ]
    tally: Counter[str] = Counter()
    for name in names:
        paths: dict[str, int] = {}
        for redundancy, policy in product((1, 2), ("forecast", "roa", "greedy")):
            scenario = scenario_of(on_topohub(name, redundancy, policy))
            run = replicate(scenario, draw(scenario))
            paths = paths or {site: possible_paths(run.network, site) for site in run.network.sites}
            for group, judgement in run.audit.groups.items():
                fair = judgement.tolerates == min(redundancy, paths[group] - 1)
                tally[judgement.verdict if fair else "WRONG"] += 1
    print(
        f"{len(names)} networks: {tally['survives']:,} groups survive, {tally['fails']:,} fail "
        f"that no offer could save, {tally['WRONG']} got other than the offers allow"
    )
    raise SystemExit(bool(tally["WRONG"]))
