"""A generated town for measuring speed: a grid of streets, some one-way, with main roads."""

import random
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

_BLOCK_DEGREES, _BLOCKS_PER_WAY, _MAIN_ROAD_EVERY = 0.001, 4, 12


def write_grid(path: Path, streets: int) -> Path:
    """Write an extract with about so many stretches between junctions."""
    side, chance = round((streets / 2) ** 0.5), random.Random(0)
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for number in range(side * side):
            place = (
                (at + chance.uniform(-0.3, 0.3)) * _BLOCK_DEGREES for at in divmod(number, side)
            )
            writer.add_node(Node(id=number + 1, location=tuple(place)))
        rows = [range(row * side + 1, (row + 1) * side + 1) for row in range(side)]
        columns = [range(column + 1, side * side + 1, side) for column in range(side)]
        for line, nodes in enumerate([*rows, *columns]):
            main = line % _MAIN_ROAD_EVERY == 0
            for first in range(0, side - 1, _BLOCKS_PER_WAY):
                oneway = "no" if main else chance.choice(("no", "no", "no", "yes", "-1"))
                tags = {"highway": "secondary" if main else "residential", "oneway": oneway}
                part = list(nodes[first : first + _BLOCKS_PER_WAY + 1])
                writer.add_way(Way(id=line * side + first + 1, nodes=part, tags=tags))
    return path
