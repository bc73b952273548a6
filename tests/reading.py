"""Helpers for the tests of the readers."""

import io
import json
import re
import tempfile
import zipfile
from pathlib import Path

import pytest

from cyclepack.io.read import read
from cyclepack.model.errors import InputError

TRIANGLE = [[0.5, 1.25], [2.0, -3.5], [4.75, 6.0]]


def load(content, name="sites.csv", **keywords):
    """Read text or bytes from a file, and check that ``reading`` gives the same instance again."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        instance = read(path, **keywords)
        again = read(path, **json.loads(json.dumps(instance.reading)))
    assert content_of(again) == content_of(instance)
    return instance


def refusal(content, name="sites.csv", **keywords):
    """The message with which the content is refused, after the file's name."""
    with pytest.raises(InputError) as caught:
        load(content, name, **keywords)
    assert str(caught.value).isprintable()
    return str(caught.value).split(f"{name}: ", 1)[-1]


def content_of(instance):
    arrays = instance.points, instance.sizes, instance.edges
    lists = [None if array is None else array.tolist() for array in arrays]
    return instance.metric, instance.radius, lists, list(instance.ids or [])


def noticed(instance, words):
    return any(words in notice for notice in instance.notices)


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def feature(coordinates, properties=None, kind="Point", **members):
    geometry = None if coordinates is None else {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties, **members}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def named_edges(instance):
    return {frozenset(instance.ids[end] for end in edge) for edge in instance.edges.tolist()}


def follow(advice):
    """The keywords for the first flags that a message advises."""
    flags = re.findall(r"--((?:lat|lon|x|y)-column) ('[^']*'|\d+)", advice.split(", or ")[0])
    return {flag.replace("-", "_"): value.strip("'") for flag, value in flags}
