"""The best answer so far, which a method improves and ``solve`` reports."""

from dataclasses import dataclass, field

from cyclepack.model import Bound, Offsets, Packing
from cyclepack.model.plan_proof import PlanProof


@dataclass
class Incumbent:
    """Every problem is maximised here: degree deletion packs the vertices that it keeps."""

    bound: Bound
    weights: Offsets | None = None
    """By position, where vertices count in place of items."""
    value: int = 0
    packing: Packing = field(default_factory=Packing.empty)
    target: int | None = None
    """With ``k``: the size of packing that is asked for."""
    plan_proof: PlanProof | None = None
    """Of a ring plan. ``bound`` then keeps the proof of the plain packing's bound, if any."""
    phase: str = "starting"
    edge_count: int | None = None
    branch: str | None = None
    program: str | None = None
    stats: dict[str, dict[str, int]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def offer(self, packing: Packing) -> None:
        """A tie goes to the later packing, so the last does not depend on which came between."""
        if (value := packing.worth(self.weights)) >= self.value:
            self.packing, self.value = packing, value

    def prove(self, bound: Bound) -> None:
        if bound.value < self.bound.value:
            self.bound = bound

    @property
    def settled(self) -> bool:
        """Whether the bounds have met, or the question for ``k`` is decided."""
        return self.settled_by(self.value, self.bound.value)

    def settled_by(self, value: int, bound: int) -> bool:
        value, bound = max(value, self.value), min(bound, self.bound.value)
        return value == bound or (self.target is not None and not value < self.target <= bound)
