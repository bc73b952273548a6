"""Random damage: to bytes, and to the structure of a JSON document."""

import copy
import re

_WORDS = [
    *",;\t|\n\r \"'#%{}[]():.-+\\\0\x1b\u2028\ufeff\u0663\u00b2\u00b0",
    *("", "0", "-1", "1e308", "1e-400", "1e99", "nan", "inf", "1_0", "1,234", "9" * 19, "9" * 5000),
    *("null", "true", "[]", "{}", '""', '"\\ud800"', "x", "y", "lat", "lon", "id", "Total"),
    *("EOF", "p tw 2 1\n", "POINT (", "POINT EMPTY", "NODE_COORD_SECTION\n", "XFD1048576"),
    *("<", ">", "<a>", "</a>", "&#0;", "<![CDATA[", "<!--", "~", "node [ ]", "SRID=3857;"),
]
WORDS = [word.encode() for word in _WORDS]
_TOKEN = re.compile(rb"[\w.+-]+")
_VALUES = [
    *(None, True, 0, -1, 2, 3, 1.5, 2**31, 10**18, 10**30, float("nan")),
    *(
        "",
        "0",
        "1km",
        "1e99",
        "-",
        "\0",
        "\x1b[2J",
        "\ud800",
        "square",
        "utf-16",
        "npy",
        "a" * 5000,
    ),
    *([], [[]], [0], [[0, 1, 2]], [[0, 1, 2**62]], {}, {"x_column": "y"}, {"encoding": "\0"}),
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        start = rng.randint(0, len(data))
        end = min(start + rng.choice([0, 1, 1, 2, 8, 40]), len(data))
        kind = rng.randrange(8)
        if kind < 2 and (tokens := [*_TOKEN.finditer(data, 0, 2000)]):
            start, end = rng.choice(tokens).span()
        if kind < 4:
            piece = rng.choice(WORDS)
        elif kind == 4:
            piece = rng.randbytes(end - start)
        elif kind == 5:
            # Long repeats expose patterns that take quadratic time.
            piece = data[start:end] * rng.choice([0, 2, 2, 3, 3, 20_000 // (end - start + 1)])
        elif kind == 6:
            piece = data[(other := rng.randint(0, len(data))) : other + 20]
        else:
            piece, end = b"", len(data) if rng.random() < 0.3 else end
        data = data[:start] + piece + data[end:]
    return data


def restructured(document, rng):
    """A copy with one member replaced or removed."""
    document = copy.deepcopy(document)
    places, stack = [], [document]
    while stack:
        node = stack.pop()
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            places.append((node, key))
            if isinstance(node[key], dict | list):
                stack.append(node[key])
    node, key = rng.choice(places)
    if rng.random() < 0.2:
        del node[key]
    else:
        node[key] = copy.deepcopy(rng.choice(_VALUES))
    return document
