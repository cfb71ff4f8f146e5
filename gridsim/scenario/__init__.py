"""YAML and the files that it names in, a checked `Scenario` out."""
