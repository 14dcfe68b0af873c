"""What a look-up costs on a Lanelet2 map, and on one with ten times the lanelets.

./run exec python benchmarks/lane_map.py
"""

from __future__ import annotations

import random
import sys
import tempfile
import time
from pathlib import Path

from vehicle_bridge.incoming.lanelets.lookup import LaneMap, lane_at
from vehicle_bridge.incoming.lanelets.reader import read_map

ROADS = (20, 200)
LANELETS = 50  # in each road
LENGTH, WIDTH, SPACING = 40, 3.5, 20.0  # m
STEP = 10  # m between a bound's points
LOOK_UPS = 2000
ROUNDS = 5
LARGEST_RATIO = 1.25


def write_map(path: Path, roads: int) -> Path:
    """Parallel roads that run east."""
    nodes: list[str] = []
    ways, relations = [], []
    for number in range(roads * LANELETS):
        road, piece = divmod(number, LANELETS)
        members = ""
        for role, side in (("left", 1), ("right", -1)):
            way, references = 10**7 + len(ways), ""
            for x in range(piece * LENGTH, (piece + 1) * LENGTH + 1, STEP):
                y = road * SPACING + side * WIDTH / 2
                tags = f'<tag k="local_x" v="{x}"/><tag k="local_y" v="{y}"/>'
                nodes.append(f'<node id="{len(nodes) + 1}" lat="" lon="">{tags}</node>')
                references += f'<nd ref="{len(nodes)}"/>'
            ways.append(f'<way id="{way}">{references}<tag k="type" v="line_thin"/></way>')
            members += f'<member type="way" role="{role}" ref="{way}"/>'
        tags = '<tag k="type" v="lanelet"/>'
        relations.append(f'<relation id="{10**8 + number}">{members}{tags}</relation>')
    path.write_text(f"<osm>{''.join(nodes + ways + relations)}</osm>")
    return path


def cost(lane_map: LaneMap, roads: int) -> float:
    """CPU seconds for a look-up, at random places on the roads."""
    chance = random.Random(0)
    places = [
        complex(chance.uniform(0, LANELETS * LENGTH), chance.randrange(roads) * SPACING)
        for _ in range(LOOK_UPS)
    ]
    began = time.process_time()
    if not all(isinstance(lane_at(lane_map, place, 0.0, 0.0), tuple) for place in places):
        raise SystemExit("a lane was not found")
    return (time.process_time() - began) / LOOK_UPS


def main() -> int:
    """Exit code 1 if the larger map costs more."""
    maps = {}
    with tempfile.TemporaryDirectory() as folder:
        for roads in ROADS:
            path, began = write_map(Path(folder, f"{roads}.osm"), roads), time.process_time()
            maps[roads] = read_map(path)
            size, seconds = path.stat().st_size / 1e6, time.process_time() - began
            print(f"{roads * LANELETS} lanelets, {size:.1f} MB: read in {seconds:.1f} s")
    rounds = [[cost(maps[roads], roads) for roads in ROADS] for _ in range(ROUNDS)]
    small, large = map(min, zip(*rounds, strict=True))
    print(f"A look-up: {small * 1e6:.0f} and {large * 1e6:.0f} µs, ratio {large / small:.2f}")
    return int(large / small > LARGEST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
