"""The error that users see, and the phrases that messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, setting or config that cannot be used. The message gives the cause and the remedy."""


def suggest(wrong: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the closest known name, or else lists them all."""
    names = list(known)
    close = get_close_matches(wrong, names, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(names)}."


def counted(number: int, noun: str) -> str:
    """Return such as '1 row' or '2 rows'."""
    return f"{number} {noun}{'s' * int(number != 1)}"
