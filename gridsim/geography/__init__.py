"""Geometry on the sphere: what a disc or an area touches, and which routes run together.

Only `atlas` knows of networks. The rest takes shapes by key: one point for a place, or several for
a polyline of great-circle arcs. A link's polyline is its course. `atlas`, `borders`, `polylines`
and `tiles` do not load shapely.
"""
