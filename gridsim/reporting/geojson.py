"""The built network as GeoJSON, as far as it has real coordinates."""

from collections.abc import Iterator
from typing import Any

from gridsim.analysis.plain import plain
from gridsim.analysis.result import Result


def network_geojson(result: Result) -> dict[str, Any] | None:
    features = list(_features(result))
    return {"type": "FeatureCollection", "features": features} if features else None


def _features(result: Result) -> Iterator[dict[str, Any]]:
    network = result.audit.network
    judgements = result.audit.verification.judgements
    for part in (*network.standing(), *sorted(result.audit.built)):
        points = network.ends(part)
        if not points or None in points:
            continue
        facts: dict[str, Any] = part.to_dict()
        if part.kind == "pmu":
            judgement = judgements[group := network.group_of[part.id]]
            facts |= {
                "group": group,
                "verdict": judgement.verdict,
                "redundancy": judgement.redundancy,
            }
        if result.first and part in result.audit.built:
            facts["in_service_days"] = plain(result.first.story.in_service[part])
        shape: dict[str, Any] = {"type": "LineString", "coordinates": points}
        if len(points) == 1:
            shape = {"type": "Point", "coordinates": points[0]}
        yield {"type": "Feature", "geometry": shape, "properties": facts}
