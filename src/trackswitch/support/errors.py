"""The error that users see, and the phrases that messages share."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, setting or config that cannot be used. The message gives the cause and the remedy."""


def may_pass(error: BaseException | None) -> bool:
    """Whether the machine is behind an error, not a file's content, so that a retry may succeed."""
    if error is None:
        return False
    if isinstance(error, OSError):
        # Decoders raise these two for damaged content: no number, or a seek to before the start.
        is_machine = error.errno not in (None, errno.EINVAL)
    else:
        is_machine = isinstance(error, MemoryError | ImportError)
    # Python and Arrow have no class of error for a thread that cannot be started.
    no_thread = any(text in str(error) for text in ("start new thread", "launch worker thread"))
    return is_machine or no_thread or may_pass(error.__cause__ or error.__context__)


def suggest(wrong: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the closest known name, or else lists them all."""
    names = list(known)
    close = get_close_matches(wrong, names, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(names)}."


def counted(number: int, noun: str) -> str:
    """Return such as '1 row' or '2 rows'."""
    return f"{number} {noun}{'s' * int(number != 1)}"
