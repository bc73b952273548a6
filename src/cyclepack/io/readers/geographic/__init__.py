"""Files from a GIS or a map service."""
