"""Users' text made fit for a one-line message: short, and with no control characters."""

from collections.abc import Iterable


def shown(value: object, width: int = 40) -> str:
    text = str(value)
    if len(text) > width:
        text = text[: width - 3] + "..."
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(value: object) -> str:
    return f"'{shown(value)}'"


def listed(items: Iterable[str], most: int = 8) -> str:
    """Join items that are already fit to show, and count those beyond ``most``."""
    items = list(items)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
