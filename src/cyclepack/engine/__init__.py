"""What the engines and the scheduler share: jobs, their pool, parameters and limits."""

from cyclepack.engine.job import Context, Job, Steps, run_all, run_both, run_one
from cyclepack.engine.limits import Limits

__all__ = ["Context", "Job", "Limits", "Steps", "run_all", "run_both", "run_one"]
