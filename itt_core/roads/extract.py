"""Reading the drivable ways, barriers and turn restrictions of an OpenStreetMap extract."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from itt_core.model.arrays import Floats, Ints
from itt_core.roads import tags
from itt_core.roads.osm_file import NOWHERE, UNITS_PER_DEGREE, OsmFile

_NAME_BYTES = 48
_NODE_KEYS = ("barrier", "maxheight", "maxweight", "highway")
# These say nothing about driving. Without them most ways are tagged alike, and judged once.
_DESCRIPTIVE = ("name", "ref", "source", "note", "tiger:", "wiki", "old_", "alt_", "created_by")


class Restriction(NamedTuple):
    """A turn restriction by OSM ids. It runs through a node or along ways, never both."""

    kind: str
    above_t: float
    from_ways: list[int]
    via_node: int | None
    via_ways: list[int]
    to_ways: list[int]


@dataclass(frozen=True, eq=False)
class Extract:
    """Ways with their rules, and all their nodes one after the other.

    `way_rules` has a row of `WayRule` fields per way. `node_ways` gives each node's row there.
    A node that the file lacks, as at the edge of an extract, has NaN in `points`.
    """

    way_ids: Ints
    way_rules: Floats
    way_names: NDArray[np.bytes_]
    node_ids: Ints
    node_ways: Ints
    points: Floats
    node_rules: dict[int, tags.NodeRule]
    restrictions: list[Restriction]


def read_extract(file: OsmFile) -> Extract:
    from osmium.filter import KeyFilter, TagFilter

    marked = file.nodes(KeyFilter(*_NODE_KEYS), "Reading barriers and signals")
    node_rules = {node.id: tags.node_rule(dict(node.tags)) for node in marked}

    kinds = [("highway", kind) for kind in (*tags.ROAD_KMH, *tags.BY_PERMISSION)]
    wanted = TagFilter(*kinds, *(("route", kind) for kind in tags.FERRIES))
    way_ids, counts, nodes, rules = array("q"), array("q"), array("q"), array("d")
    names = []
    for way in file.ways(wanted, "Reading roads"):
        if rule := _way_rule(tuple(t for t in way.tags if not t.k.startswith(_DESCRIPTIVE))):
            way_ids.append(way.id)
            counts.append(len(way.nodes))
            rules.extend(rule)
            names.append(way.tags.get("name", "").encode())
            for node in way.nodes:
                at = node.location
                nodes.extend((node.ref, at.y, at.x))

    relations = file.relations(
        TagFilter(("type", "restriction"), ("type", "restriction:hgv")), "Reading turn restrictions"
    )
    table = np.array(nodes, dtype=np.int64).reshape(-1, 3)
    return Extract(
        way_ids=np.array(way_ids, dtype=np.int64),
        way_rules=np.array(rules).reshape(-1, len(tags.WayRule._fields)),
        way_names=np.array(names, dtype=f"S{_NAME_BYTES}"),
        node_ids=table[:, 0],
        node_ways=np.repeat(np.arange(len(counts)), counts),
        points=np.where(table[:, 1:] == NOWHERE, np.nan, table[:, 1:] / UNITS_PER_DEGREE),
        node_rules={node: rule for node, rule in node_rules.items() if rule != tags.NodeRule()},
        restrictions=list(filter(None, map(_restriction, relations))),
    )


@lru_cache(maxsize=20_000)
def _way_rule(pairs: Iterable[tuple[str, str]]) -> tags.WayRule | None:
    return tags.way_rule(dict(pairs))


def _restriction(relation: Any) -> Restriction | None:
    rule = tags.turn_rule(dict(relation.tags))
    members = [(member.role, member.type, member.ref) for member in relation.members]

    def ids(role: str, kind: str) -> list[int]:
        return [ref for *member, ref in members if member == [role, kind]]

    via_nodes, via_ways = ids("via", "n"), ids("via", "w")
    if rule is None or not rule[0].startswith(("no_", "only_")) or rule[0].endswith("_on_red"):
        return None
    if not via_ways and len(via_nodes) != 1:
        return None
    via_node = None if via_ways else via_nodes[0]
    return Restriction(*rule, ids("from", "w"), via_node, via_ways, ids("to", "w"))
