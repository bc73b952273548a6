"""What a JSON result claims of a ring plan, beyond what it claims of any packing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import InputError
from cyclepack.model.terms import HOMINGS, Terms


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanClaim:
    terms: Terms
    cost: float
    cost_bound: float | None
    cost_status: str | None
    required_served: int | None
    required_bound: int | None
    gateway_limits: NDArray[np.int64] | None = None
    """By position, in place of the terms' one limit."""

    @classmethod
    def parse(
        cls, record: Mapping[str, object], malformed: Callable[[str], InputError]
    ) -> PlanClaim:
        def given(key: str, what: str, fits: Callable[[Any], bool], optional: bool = True) -> Any:
            if key not in record:
                raise malformed(f"it has no '{key}'")
            if not (optional if record[key] is None else fits(record[key])):
                raise malformed(f"'{key}' must be {what}")
            return record[key]

        def whole(key: str, least: int) -> int | None:
            what = f"a whole number from {least}"
            number: int | None = given(key, what, lambda x: type(x) is int and least <= x < 2**53)
            return number

        def is_amount(number: Any) -> bool:
            return type(number) in (int, float) and bool(0 <= number < 1e308)

        def limit(key: str) -> float | None:
            number = given(key, "a number above 0", lambda x: is_amount(x) and x > 0)
            return None if number is None else float(number)

        terms = Terms(
            least_cost=given("least_cost", "true or false", lambda x: type(x) is bool, False),
            homing=given("homing", "same, different or any", lambda x: x in HOMINGS),
            rings_per_gateway=whole("rings_per_gateway", 1),
            capacity=limit("capacity"),
            max_perimeter=limit("max_perimeter"),
        )
        return cls(
            terms=terms,
            cost=given("cost", "a number from 0", is_amount, False),
            cost_bound=given("cost_bound", "a number from 0", is_amount),
            cost_status=given("cost_status", "text", lambda x: type(x) is str),
            required_served=whole("required_served", 0),
            required_bound=whole("required_bound", 0),
        )
