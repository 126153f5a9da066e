"""Digests of source code, so that cached and stored results go stale when their code changes."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from (trackswitch[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These import the rest of the package only to offer it to users, so their imports do not count.
_FACADES = ("trackswitch", "trackswitch.api.result")
_ASSETS = (".html", ".css", ".js")


def module_path(module: str) -> Path | None:
    """Return the source file of a trackswitch module without importing it."""
    return _source_file(_ROOT, module)


@cache
def _source_file(root: Path, module: str) -> Path | None:
    base = root.joinpath(*module.split("."))
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


@cache
def _imports(module: str) -> frozenset[str]:
    path = module_path(module)
    found = set()
    for parent, names in _IMPORT.findall(path.read_text(encoding="utf-8") if path else ""):
        found |= {parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))}
    return frozenset(name for name in found if module_path(name))


def modules_behind(modules: Iterable[str]) -> set[str]:
    """Return these modules and all that they import from the package, directly or not."""
    seen: set[str] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in seen:
            seen.add(module)
            pending += () if module in _FACADES else _imports(module)
    return seen


@cache
def code_digest(*modules: str) -> str:
    """Return a short digest of the code behind these modules, with the templates beside it."""
    paths = {path for name in modules_behind(modules) if (path := module_path(name))}
    for folder in {path.parent / "templates" for path in paths}:
        paths |= {path for path in folder.glob("*") if path.suffix in _ASSETS}
    digest = hashlib.sha256()
    for path in sorted(paths):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
