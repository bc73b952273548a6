"""An instance's sites by name: by id where the input has ids, and else by position."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice

from cyclepack.io.readers import allowance
from cyclepack.io.readers.tables.names import as_seen
from cyclepack.io.readers.tables.numbers import WHOLE
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted

UNKNOWN, SHARED = -1, -2


class Directory:
    def __init__(self, instance: Instance) -> None:
        self.count = instance.vertex_count
        self._known: dict[Hashable, int] | None = None
        self.examples = ["0"]
        if (ids := instance.ids if instance.labels is None else instance.labels) is not None:
            allowance.need(130 * self.count)
            self._known = {}
            for at, name in enumerate(as_seen(str(each)) for each in ids):
                self._known[name] = SHARED if name in self._known else at
            self._known.pop("", None)
            self.examples = [*map(str, islice(self._known, 200))]
            # Nodes of NetworkX go by themselves, and by their text where a file names them.
            self._known.update((label, at) for at, label in enumerate(instance.labels or ()))

    def find(self, name: object) -> int:
        """The position, or else UNKNOWN or SHARED."""
        text = as_seen(str(name))
        whole = WHOLE.fullmatch(text)
        if self._known is None:
            return int(whole[1]) if whole and int(whole[1]) < self.count else UNKNOWN
        # A spreadsheet is given '=1 for the id =1.
        spellings = [name, text, *([whole[1], whole[1] + ".0"] if whole else [text.lstrip("'")])]
        found = (self._known.get(each) for each in spellings if isinstance(each, Hashable))
        return next((at for at in found if at is not None), UNKNOWN)

    def has(self, name: object) -> bool:
        return self.find(name) != UNKNOWN

    def why_not(self, name: object) -> str:
        """For a name that has no position."""
        if self.find(name) == SHARED:
            return f"several sites have the id {quoted(name)}; --id-column chooses other ids"
        if self._known is None:
            last = self.count - 1
            return f"the input has no ids, and {quoted(name)} is no position from 0 to {last:,}"
        loose = as_seen(str(name)).casefold()
        alike = [each for each in self.examples if each.casefold() == loose]
        hints = [f"; there is {quoted(each)}" for each in alike]
        hints += [f"; the first is {quoted(each)}" for each in self.examples[:1]]
        return f"no site has the id {quoted(name)}{''.join(hints[:1])}"
