"""``--columns`` for the formats that are not tables, where it can only pick among the axes."""

from dataclasses import replace

from trackswitch.io.points.spots import Choice, Spots
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError


def with_choice(spots: Spots, choice: Choice) -> Spots:
    """Apply a choice such as z=none or x=y,y=none, and say so if the rest has no effect."""
    wanted = {role: str(name).lower() for role, name in choice.items()}
    have = AXES[: len(spots.axes)]
    picks = {
        role: name for role, name in wanted.items() if role in AXES and name in (*have, "none")
    }
    if wanted.get("time") == "none" and spots.frames is not None:
        spots.times = None
        del wanted["time"]
    if wanted.get("precision") == "none":
        spots.precision = None
    for role in ("precision", "movie"):
        if wanted.get(role) == "none":
            del wanted[role]
    if unused := [
        role for role in wanted if role not in picks and choice[role] != spots.columns.get(role)
    ]:
        spots.warnings.append(
            f"--columns has no effect on {', '.join(unused)}, which {spots.format} files fix."
        )
    sources: dict[str, str] = {}
    for axis in have:
        name = picks.get(axis, "none" if axis in picks.values() else axis)
        if name == "none":
            break
        sources[axis] = name
    if len(set(sources.values())) < max(len(sources), 1):
        raise InputError("--columns leaves no x, or gives one axis two roles. Correct it.")
    order = [AXES.index(name) for name in sources.values()]
    columns = {role: name for role, name in spots.columns.items() if role not in AXES}
    return replace(
        spots,
        axes=[spots.axes[index] for index in order],
        length_units=[spots.length_units[index] for index in order if spots.length_units],
        columns=columns | {axis: spots.columns.get(name, name) for axis, name in sources.items()},
    )
