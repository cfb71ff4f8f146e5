"""Results in; terminal text, JSON, CSV, GeoJSON and HTML out."""
