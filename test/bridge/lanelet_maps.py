"""Small Lanelet2 maps, and drives over a map. Places are complex numbers."""

import cmath
from itertools import pairwise
from types import SimpleNamespace as Fields
from xml.etree import ElementTree

from lsf_ldws_common.frames import Mount
from vehicle_bridge.incoming.converters.motion import with_pose
from vehicle_bridge.incoming.plain import Time

AXLE, WHEEL = 2.8, 0.9  # the default car's front axle, and the outer side of its wheel


def lanelet(left, right, kinds=("line_thin", "line_thin"), height=0.0, **tags):
    return Fields(bounds=(left, right), kinds=kinds, height=height, tags=tags)


def straight(start=0, length=200.0, width=3.5, towards=1, **rest):
    left, right = (start + side * width / 2 * towards for side in (1j, -1j))
    return lanelet([left, left + length * towards], [right, right + length * towards], **rest)


def _tags(**tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def write_map(path, *lanelets):
    """With local coordinates and empty latitudes, as Autoware's map builder writes them."""
    nodes, ways, relations = [], [], []
    for number, each in enumerate(lanelets):
        members = ""
        for role, points, kind in zip(("left", "right"), each.bounds, each.kinds, strict=True):
            refs = ""
            for point in map(complex, points):
                tags = _tags(local_x=point.real, local_y=point.imag, ele=each.height)
                nodes.append(f'<node id="{len(nodes) + 1}" lat="" lon="">{tags}</node>')
                refs += f'<nd ref="{len(nodes)}"/>'
            way = 1_000_000 + len(ways)
            ways.append(f'<way id="{way}">{refs}{_tags(type=kind)}</way>')
            members += f'<member type="way" role="{role}" ref="{way}"/>'
        tags = _tags(**{"type": "lanelet", "subtype": "road", **each.tags})
        relations.append(f'<relation id="{2_000_000 + number}">{members}{tags}</relation>')
    path.write_text(f'<?xml version="1.0"?><osm>{"".join(nodes + ways + relations)}</osm>')
    return path


def drawn_bounds(path, lanelet_id):
    """The left and right bound's points, read without the product's reader."""
    root = ElementTree.parse(path).getroot()

    def place(ref):
        node = root.find(f"node[@id='{ref}']")
        return complex(*(float(node.find(f"tag[@k='local_{axis}']").get("v")) for axis in "xy"))

    def points(role):
        way = root.find(f"relation[@id='{lanelet_id}']/member[@role='{role}']").get("ref")
        return [place(each.get("ref")) for each in root.find(f"way[@id='{way}']").iter("nd")]

    left, right = points("left"), points("right")
    if abs(left[0] - right[0]) > abs(left[0] - right[-1]):
        right.reverse()
    on_the_left = ((left[0] - right[0]) / (left[-1] - left[0])).imag > 0
    return (left, right) if on_the_left else (left[::-1], right[::-1])


def distance_inside(wheel, bound, facing, side):
    """From a wheel to a polyline on that side of us (1 is left); negative once past it."""
    nearest = min(
        (a + min(max(((wheel - a) / (b - a)).real, 0), 1) * (b - a) for a, b in pairwise(bound)),
        key=lambda point: abs(point - wheel),
    )
    return side * ((nearest - wheel) / facing).imag


def drift(start, towards, speed, rate, t, after=0.8):
    """The rear axle and the way we face: straight, then at `rate` to the left from `after` on."""
    elapsed, ease = max(t - after, 0.0), 0.4
    moved = rate * (elapsed**2 / (2 * ease) if elapsed < ease else elapsed - ease / 2)
    slope = rate * min(elapsed / ease, 1.0) / speed
    yaw_rate = rate / ease / speed if 0 < elapsed < ease else 0.0
    return start + towards * complex(speed * t, moved), towards * cmath.exp(1j * slope), yaw_rate


def odometry_at(time, rear, facing=1, yaw_rate=0.0, speed=20.0, height=0.0, frame="map"):
    pose = Mount.from_angles((rear.real, rear.imag, height), 0.0, 0.0, cmath.phase(facing))
    return with_pose(Time.at(time), frame, pose, speed, yaw_rate)
