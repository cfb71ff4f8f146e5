"""What a result rests on, and the command that repeats it."""

import re
import shlex
import sys
from collections.abc import Container, Iterable, Iterator, Sequence
from math import inf

from gridsim.model.kinds import FAILING_KINDS, NETWORK_KINDS, Kind, kind_name
from gridsim.model.network import Network
from gridsim.model.scenario import Observability, Scenario
from gridsim.planning.offline.hindsight import bounds_cost, left_out
from gridsim.results.result import Provenance
from gridsim.results.serialization import as_json
from gridsim.version import __version__, libraries

IDEAL_CARRIER = "The carrier lists no links, so it is assumed to be fully connected."
FROM_PYTHON = "From Python, so no command repeats it"


def repeating(words: Sequence[str], from_python: bool) -> str:
    """The command, or where none would work, what it would have set."""
    if not from_python:
        return typed(words)
    options = zip(words[3::2], words[4::2], strict=False)
    stated = (value if flag == "--set" else f"{flag[2:]}={value}" for flag, value in options)
    return f"{FROM_PYTHON}: {', '.join(stated)}"


def one_replication(command: str, number: int) -> str:
    if command.startswith(FROM_PYTHON):
        return f"{command}, first_replication={number}, replications=1"
    return f"{command} --replication {number}"


def words_of(verb: str, file: str, overrides: Iterable[str], seed: int, *more: str) -> list[str]:
    settings = [word for override in overrides for word in ("--set", override)]
    return ["gridsim", verb, file, "--seed", str(seed), *settings, *more]


def typed(words: Iterable[str]) -> str:
    """A command as this system's shell takes it."""
    return " ".join(map(_for_cmd if sys.platform == "win32" else shlex.quote, words))


def _for_cmd(word: str) -> str:
    """cmd.exe knows only double quotes. Backslashes are doubled where a quote follows."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def provenance(scenario: Scenario, verb: str, *more: str) -> Provenance:
    source = scenario.provenance
    words = words_of(verb, source.file, source.overrides, scenario.seed, *more)
    return Provenance(
        version=__version__,
        libraries=libraries(),
        command=repeating(words, source.from_python),
        checksums=source.checksums,
        settings=as_json(source.settings),
        defaults_used=source.defaulted,
        notes=source.notes,
        warnings=source.warnings,
        ignored=source.ignored,
    )


def assumptions(scenario: Scenario, simulated: bool) -> list[str]:
    scope, network = scenario.verification.scope, scenario.network
    seen, timed = scenario.observability, _has_deadline(network)
    spared, whose = _spared(NETWORK_KINDS, scope), "Verdicts on groups" if seen else "Verdicts"
    omitted = left_out(scenario, network) if simulated and bounds_cost(scope) else []
    possible = {
        "Verdicts are about connectivity alone, not latency or capacity.": not timed,
        "Where there is a deadline, only a path in time counts. Delays are fixed figures, with no "
        "queues, and capacity is not judged.": timed,
        IDEAL_CARRIER: network.ideal,
        f"{whose} take these kinds never to fail: {spared}.": spared,
        **dict.fromkeys(_on_buses(seen) if seen else (), True),
        "No shared risks are listed, so routes are taken to share no duct, power or building.": (
            "shared_risk" in scope and not network.risks
        ),
        "Availability bounds are long-run values for the final network. They hold for independent "
        "failures and unlimited crews, and leave out storms and scripted outages.": (
            scenario.failures.has_rates
        ),
        "The planner bought r+1 gateways without regard to the carrier's links.": (
            simulated and not scenario.planner.carrier_aware
        ),
        f"The hindsight bound counts distinct gateways only. It leaves out {', '.join(omitted)}, "
        "so even the best real design may cost more.": omitted,
        "There is no hindsight bound, because routes may share a gateway in this scope.": (
            simulated and not bounds_cost(scope)
        ),
        "No offers are listed beyond what is built, so no remedy can be priced.": (
            not simulated and all(k in scenario.built for k in network.offered(network.offers))
        )
        and not scenario.synthetic,
        "Some prices are not given, so a remedy may have none, and need not be the cheapest.": (
            scenario.provenance.unpriced
        ),
        "No failures were simulated.": simulated and not scenario.failures.modelled,
    }
    return [text for text, applies in possible.items() if applies]


def _has_deadline(network: Network) -> bool:
    own = any(group.limit_ms is not None for group in network.groups.values())
    return own or bool(network.latency and network.latency.limit_ms < inf)


def _spared(kinds: Iterable[Kind], scope: Container[Kind]) -> str:
    return ", ".join(kind_name(kind) for kind in kinds if kind not in scope)


def _on_buses(seen: Observability) -> Iterator[str]:
    if spared := _spared(FAILING_KINDS, seen.scope):
        yield f"Verdicts on buses take these kinds never to fail: {spared}."
    if "substation" in seen.scope:
        yield "A bus need not be seen while its own substation is down."
    if seen.zero_injection:
        yield "Zero injection counts: the marked buses are taken to have no load and no generator."
    else:
        yield "A bus is seen only by a PMU at it or beside it; zero injection does not count."
