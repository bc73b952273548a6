"""What the engines and the scheduler share: jobs, outcomes, parameters and limits."""

from cyclepack.engine.context import Context
from cyclepack.engine.limits import Limits

__all__ = ["Context", "Limits"]
