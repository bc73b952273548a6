"""The fields of a certificate, with every type and range checked: the file may hold anything.

A wrong type is an ``InputError``. A number that does not fit the input is ``Rejected``.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack._checker import Rejected
from cyclepack.model import InputError
from cyclepack.model.terms import PLAN_FORMAT

FORMAT = 1
LARGEST = 2**60
"""No number reaches this, and no sum of them that is taken in 64 bits."""

Places = NDArray[np.int32]
Values = NDArray[np.int64]

_KINDS = {int: "a whole number", str: "text", list: "a list"}


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


def malformed(cause: str) -> InputError:
    return InputError(f"not a certificate of cyclepack solve: {cause}")


class Fields:
    """One JSON object."""

    def __init__(self, record: object, name: str) -> None:
        if not isinstance(record, Mapping):
            raise malformed(f"{name} is not a JSON object")
        self.record, self.name = record, name

    @classmethod
    def of_certificate(cls, record: object) -> "Fields":
        fields = cls(record, "it")
        number = fields.get("format", int)
        if PLAN_FORMAT < number < LARGEST:
            raise InputError(
                f"the certificate has format {number}, and this cyclepack reads format "
                f"{PLAN_FORMAT}: upgrade cyclepack"
            )
        if number not in (FORMAT, PLAN_FORMAT):
            raise malformed("there is no such format")
        fields.get("steps", list)
        return fields

    def get(self, key: str, kind: type) -> Any:
        if key not in self.record:
            raise malformed(f"{self.name} has no '{key}'")
        if type(self.record[key]) is not kind:
            raise malformed(f"{self.name} must have {_KINDS[kind]} as '{key}'")
        return self.record[key]

    def nested(self, key: str) -> "Fields":
        return Fields(self.record.get(key), f"'{key}'")

    def number(self, key: str, least: int = 1, below: int = LARGEST) -> int:
        number: int = self.get(key, int)
        require(least <= number < below, f"'{key}' is out of range")
        return number

    def values(
        self, key: str, count: int | None = None, least: int = 0, below: int = LARGEST
    ) -> Values:
        items, numbers = self.get(key, list), None
        if set(map(type, items)) - {int}:
            raise malformed(f"{self.name} must have whole numbers as '{key}'")
        require(count in (None, len(items)), f"'{key}' has the wrong length")
        with suppress(OverflowError):
            numbers = np.array(items, np.int64)
        if numbers is None or ((numbers < least) | (numbers >= below)).any():
            raise Rejected(f"'{key}' holds a number that is out of range")
        return numbers

    def places(self, key: str, below: int, count: int | None = None, least: int = 0) -> Places:
        return self.values(key, count, least, below).astype(np.int32)

    def sets(self, below: int, key: str = "vertices") -> tuple[Places, Values]:
        """The members of all sets, one set after the other, and each set's size."""
        members = self.places(key, below)
        sizes = self.values("sizes", least=1, below=len(members) + 1)
        require(sizes.sum() == len(members), f"'sizes' does not add up to '{key}'")
        return members, sizes

    def trees(self, below: int) -> tuple[Places, Places, Places]:
        stars = self.places("stars", below)
        ranks, joins = (self.places(key, 2**31, len(stars)) for key in ("ranks", "joins"))
        return stars, ranks, joins
