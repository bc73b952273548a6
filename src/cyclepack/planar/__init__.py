"""Plane graphs, cycle separators and surface decompositions. Nothing here knows of disks."""
