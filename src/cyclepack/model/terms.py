"""What a ring plan asks of its rings, beyond their lengths."""

from dataclasses import dataclass

HOMINGS = ("same", "different", "any")
# A sum of floats may pass its limit by this share. Bounds hold against all rings within the limit.
LOAD_SLACK, PERIMETER_SLACK = 1e-12, 1e-9
COST_TOLERANCE = 1e-6
"""A cost within this share of its bound is optimal."""
PLAN_FIGURES = ("cost", "cost_bound", "required_served", "required_bound")
PLAN_FORMAT = 2
"""Of a result or certificate. Release 1.1 would take a plan for a plain packing."""


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The gateways, demands and required sites themselves are part of the input."""

    least_cost: bool = False
    homing: str | None = None
    """None where there are no gateways."""
    rings_per_gateway: int | None = None
    capacity: float | None = None
    max_perimeter: float | None = None
    """In metres on the sphere."""
