"""The table of sites as a pandas DataFrame."""

from typing import Any

import numpy as np

from cyclepack.io.writers.sites import each_site_column
from cyclepack.model import InputError
from cyclepack.model.answer import Answer

_WHOLE = ("ring", "place", "next")
_OWN_TEXT = ("reason", "next")


def site_frame(answer: Answer) -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise InputError("to_frame() needs pandas: pip install pandas") from None

    columns: dict[str, Any] = {}
    for name, column in each_site_column(answer, exact=False):
        if isinstance(column, np.ndarray):
            columns[name] = pd.array(column, "Int64") if name in _WHOLE else column.copy()
        else:
            columns[name] = [text or None for text in column] if name in _OWN_TEXT else column
    index, labels = answer.instance.index, answer.instance.labels
    if index is None and labels is not None:
        index = pd.Index(labels, tupleize_cols=False)
    return pd.DataFrame(columns, index=index)
