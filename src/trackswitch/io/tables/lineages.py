"""Tables in which a dividing cell keeps its id, but links tell the branches apart."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from trackswitch.io.content import opened
from trackswitch.io.paths import links_beside
from trackswitch.io.points.branches import Edges, cut_into_branches
from trackswitch.io.points.restarts import repeated_rows
from trackswitch.io.points.spots import Spots
from trackswitch.io.tables.dialects import records, sniff
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.table import Table
from trackswitch.support.errors import InputError

_OBJECT, _PARENT = ("imagenumber", "objectnumber"), ("parentimagenumber", "parentobjectnumber")
_ENDS = ("sourcespotid", "targetspotid")
_EXPORT_LINKS = "export its table of links too, and keep that beside this file as {}"


def link_cellprofiler(spots: Spots, table: Table) -> None:
    """Give each branch an id, from the image and number of each object's parent."""
    keys = [re.sub(r".*trackobjects|\d+$", "", parse_name(name).key) for name in table.names]
    if spots.frames is None or not set(_OBJECT + _PARENT) <= set(keys) or not repeated_rows(spots):
        return
    objects, parents = (
        pd.MultiIndex.from_arrays([table.floats(keys.index(key)) for key in own])
        for own in (_OBJECT, _PARENT)
    )
    if not objects.is_unique:
        return
    codes = spots.tracks.codes
    edges: Edges = {}
    for row, parent in enumerate(objects.get_indexer(parents).tolist()):
        if codes[row] >= 0:
            is_linked = parent >= 0 and codes[parent] == codes[row]
            own = edges.setdefault(str(spots.tracks.ids[codes[row]]), [])
            own.append((parent if is_linked else row, row))
    spots.tracks, warnings = cut_into_branches(edges, spots.frames)
    spots.warnings += warnings


def link_mastodon(spots: Spots, table: Table) -> None:
    """Give each branch an id, from the column of branches or else the table of links."""
    repeats = repeated_rows(spots)
    if spots.frames is None or (spots.has_ids and not repeats):
        return
    keys = {parse_name(name).key: index for index, name in enumerate(table.names)}
    links = links_beside(table.path) if table.path else None
    if "branchspotid" in keys:
        edges = _edges_of_branches(spots, table, keys["branchspotid"])
    elif links and links.is_file() and "id" in keys:
        edges = _edges_of_links(spots, table.floats(keys["id"]), links)
        spots.columns["links"] = links.name
    elif not repeats:
        return
    else:
        advice = _EXPORT_LINKS.format(links.name if links else "Link.csv, this one as Spot.csv")
        if not spots.has_ids:
            raise InputError(
                "this is Mastodon's table of spots, without their tracks. In Mastodon, compute "
                f"the feature 'Spot track ID' and export it again; or {advice}."
            )
        spots.warnings.append(
            f"To analyse the branches of cells that divide, in Mastodon {advice}."
        )
        return
    spots.tracks, warnings = cut_into_branches(edges, spots.frames)
    spots.warnings += warnings
    spots.has_ids = True


def _edges_of_branches(spots: Spots, table: Table, column: int) -> Edges:
    """Link each branch's spots in order. A spot is linked to itself, to keep a branch of one."""
    branch = table.labels(column)
    tracks = spots.tracks if spots.has_ids else branch
    rows = pd.DataFrame({"track": tracks.codes, "branch": branch.codes, "frame": spots.frames})
    edges: Edges = {}
    for (track, _), own in (
        rows[rows["track"] >= 0].sort_values("frame").groupby(["track", "branch"])
    ):
        edges.setdefault(str(tracks.ids[track]), []).extend(pairwise([own.index[0], *own.index]))
    return edges


def _edges_of_links(spots: Spots, spot_ids: np.ndarray, path: Path) -> Edges:
    """Without track ids, the tracks are the connected sets of spots, numbered from 0."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = _read_links(path)
    rows = pd.Index(spot_ids).get_indexer(ends.ravel()).reshape(-1, 2)
    if not len(rows) or (rows < 0).any():
        raise InputError(
            f"the links in {path.name} are not those of its spots. Export both tables again."
        )
    if spots.has_ids:
        names = spots.tracks.ids[spots.tracks.codes[rows[:, 0]]]
    else:
        graph = coo_array((np.ones(len(rows)), tuple(rows.T)), shape=(len(spot_ids),) * 2)
        names = np.unique(connected_components(graph)[1][rows[:, 0]], return_inverse=True)[1]
    edges: Edges = {}
    for name, (source, target) in zip(names, rows.tolist(), strict=True):
        edges.setdefault(str(name), []).append((source, target))
    return edges


def _read_links(path: Path) -> np.ndarray:
    """Return the ids of the spots at both ends of each link, as (links, 2)."""
    columns: list[int] = []
    ends = []
    with opened(path) as content:
        for _, row in records(content.lines(), sniff(content, {}).separator):
            if not columns:
                keys = [parse_name(cell).key for cell in row]
                columns = [i for i, key in enumerate(keys) if key.endswith(_ENDS)]
            elif len(row) > columns[-1] and row[columns[0]][:1].isdecimal():
                ends.append([float(row[index].replace(",", ".")) for index in columns])
    if len(columns) != len(_ENDS):
        raise InputError(
            f"{path.name} does not say which spots each link joins. In Mastodon, compute the "
            "feature 'Link target IDs' and export both tables again."
        )
    return np.array(ends)
