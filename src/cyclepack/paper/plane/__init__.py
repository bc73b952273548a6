"""Plane graphs, as all sections use them. Nothing here knows of disks."""
