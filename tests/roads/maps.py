"""Tiny OpenStreetMap extracts, drawn on a grid whose unit is one kilometre."""

from xml.sax.saxutils import quoteattr

import numpy as np

from itt_core import Stop, Stops
from itt_core.roads.lines import METRES_PER_DEGREE
from itt_core.roads.network import Network
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source
from itt_core.roads.tables import road_table

_DEGREES = 1000 / METRES_PER_DEGREE
_CORNER = (1.0, 30.0)  # so near the equator that the grid is square


def at(x, y):
    """`lat, lon` of the point x km east and y km north of the grid's corner."""
    return round(_CORNER[0] + y * _DEGREES, 7), round(_CORNER[1] + x * _DEGREES, 7)


def on_grid(points):
    """The x, y of `lat, lon` rows, to 10 m."""
    return [(x, y) for y, x in ((np.array(points) - _CORNER) / _DEGREES).round(2).tolist()]


def stops_at(*places):
    points = (at(*place) for place in places)
    return Stops(tuple(Stop(id=f"S{n}", lat=lat, lon=lon) for n, (lat, lon) in enumerate(points)))


class Map:
    """Ways that pass through the same grid point share a node. In tag names, `__` is a colon."""

    def __init__(self):
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []

    def node(self, place, /, **tags):
        self.node_tags.setdefault(place, {}).update(tags)
        return self.nodes.setdefault(place, len(self.nodes) + 1)

    def way(self, *places, highway="residential", **tags):
        refs = "".join(f'<nd ref="{self.node(place)}"/>' for place in places)
        self.ways.append(refs + _tags({"highway": highway, **tags}))
        return len(self.ways)

    def house(self, place, number, street, **address):
        parts = {"housenumber": number, "street": street, **address}
        self.node(place, **{f"addr__{key}": value for key, value in parts.items()})

    def restrict(self, start, via, end, **tags):
        """`via` is a grid point, or a list of ways."""
        ways = isinstance(via, list)
        middle = [("way", way, "via") for way in via] if ways else [("node", self.node(via), "via")]
        self.relation([("way", start, "from"), *middle, ("way", end, "to")], "restriction", **tags)

    def relation(self, members, kind, **tags):
        listed = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members)
        self.relations.append(listed + _tags({"type": kind, **tags}))

    def save(self, folder, without=()):
        """Write the extract. The nodes at the points `without` are cut off."""
        nodes = (
            '<node id="{}" lat="{}" lon="{}">{}</node>'.format(
                number, *at(*place), _tags(self.node_tags[place])
            )
            for place, number in self.nodes.items()
            if place not in without
        )
        others = (
            f'<{kind} id="{number}">{body}</{kind}>'
            for kind, bodies in (("way", self.ways), ("relation", self.relations))
            for number, body in enumerate(bodies, start=1)
        )
        path = folder / f"town-{len(list(folder.glob('*.osm')))}.osm"
        path.write_text(f'<osm version="0.6">{"".join([*nodes, *others])}</osm>', "utf-8")
        return path

    def network(self, folder, **options):
        return Network(named_source(self.save(folder, **options)), EVERYWHERE)

    def km(self, folder, *places):
        return road_table(self.network(folder), stops_at(*places)).km.round(1)


def river_town(**bridge):
    """Two banks 1 km apart, with a short bridge at x = 1 and a far one at x = 3."""
    town = Map()
    town.way((0, 0), (1, 0), (3, 0), (4, 0), name="South Bank")
    town.way((0, 1), (1, 1), (3, 1), (4, 1), name="North Bank")
    town.way((3, 0), (3, 1))
    town.way((1, 0), (1, 0.5), (1, 1), **bridge)
    return town


def addressed_town():
    """The river town with houses 1 to 7 on each bank, every 500 m."""
    town = river_town()
    for number in range(1, 8):
        town.house((number / 2, -0.02), number, "South Bank")
        town.house((number / 2, 1.02), number, "North Bank")
    return town


def _tags(tags):
    pairs = ((key.rstrip("_").replace("__", ":"), value) for key, value in tags.items() if value)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(str(value))}/>" for key, value in pairs)
