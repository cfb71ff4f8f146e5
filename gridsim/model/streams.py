"""Random streams that depend on their name alone, and so not on what else a run draws."""

import json
from dataclasses import dataclass
from random import Random


@dataclass(frozen=True, slots=True)
class Streams:
    seed: int
    replication: int

    def named(self, *name: str | int) -> Random:
        """Return a new generator, seeded by the seed, the replication and this name."""
        # Random hashes text with SHA-512, which PYTHONHASHSEED does not touch.
        return Random(json.dumps([self.seed, self.replication, *name]))
