"""Reading 10,000 and 100,000 sites from a spreadsheet's CSV, with nearest-node offers."""

import random
import tempfile
from pathlib import Path

from _measure import apart, peak_mb, timed

import gridsim

SCENARIO = """
carrier: {topohub: sndlib/germany50}
sites: {file: sites.csv}
control_centers: [{id: hq, lon: 8.7, lat: 50.1}]
defaults: {gateway_cost: 60000}
offer_rule: {nearest: 5, cost: 4000, cost_per_km: 120}
"""


def read(count: int) -> tuple[float, float]:
    """Seconds, and the megabytes that reading adds."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "sites.csv").open("w", encoding="utf-8") as file:
            file.write("Substation;Longitude;Latitude;PMU cost\n")
            for index in range(count):
                row = f"S{index};{rng.uniform(6, 15):.5f};{rng.uniform(47, 55):.5f};43400.50 €\n"
                file.write(row.replace(".", ","))
        Path(folder, "s.yaml").write_text(SCENARIO)
        before = peak_mb()
        seconds, scenario = timed(lambda: gridsim.load(Path(folder, "s.yaml")))
    assert sum(map(len, scenario.network.offers.values())) == 5 * (count + 1)
    return seconds, peak_mb() - before


if __name__ == "__main__":
    (quick, small), (slow, large) = apart(read, 10_000), apart(read, 100_000)
    print(f"10,000 sites: {quick:.1f} s, {small:.0f} MB")
    print(
        f"100,000 sites: {slow:.1f} s ({slow / quick:.1f} x), "
        f"{large:.0f} MB ({large / small:.1f} x)"
    )
