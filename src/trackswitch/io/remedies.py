"""The options that messages offer, written so that they can be copied as they stand.

A second ``--columns`` replaces the first, so an offer repeats what the user has already given.
"""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_Given = tuple[Mapping[str, str | int], str | None]
_GIVEN: ContextVar[_Given] = ContextVar("given", default=({}, None))


@contextmanager
def given(choice: Mapping[str, str | int], part: str | None = None) -> Iterator[None]:
    """Let offers build on ``choice``, and on the sheet or variable ``part`` if one is needed."""
    token = _GIVEN.set((choice, part))
    try:
        yield
    finally:
        _GIVEN.reset(token)


def option(**roles: str | int) -> str:
    """Return ``--columns`` with these roles, quoted for a shell."""
    choice, part = _GIVEN.get()
    taken = {str(column) for column in roles.values()} - {"none"}
    merged = {role: column for role, column in choice.items() if str(column) not in taken} | roles
    if part:
        merged = {"movie" if "track" in merged else "track": part} | merged
    # Names match without their punctuation, and a comma would end the pair.
    pairs = (f"{role}={str(column).replace(',', ' ')}" for role, column in merged.items())
    return f"--columns {shlex.quote(','.join(pairs))}"


def chosen_part(
    choice: Mapping[str, str | int], parts: list[str]
) -> tuple[str | None, dict[str, str | int]]:
    """Return the sheet or variable that ``movie=`` or ``track=`` names, and the other roles."""
    role = next((role for role in ("movie", "track") if choice.get(role) in parts), None)
    rest = {other: column for other, column in choice.items() if other != role}
    return role and str(choice[role]), rest
