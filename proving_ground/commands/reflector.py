"""`lsf-ldws reflector`: size the radar test target of ISO 22178 7.2 and annex A."""

from __future__ import annotations

import argparse
import math

from proving_ground.errors import GOOD, InputError

HELP = "give the edge of the corner reflector that makes the radar test target"
EXAMPLES = """\
lsf-ldws reflector --frequency 77
lsf-ldws reflector --frequency 24 --cross-section 10"""

SPEED_OF_LIGHT = 299_792_458.0  # m/s
CROSS_SECTION = 3.0  # m²
FREQUENCIES = (20.0, 95.0)  # GHz, for which the standard gives that cross section


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the radar's frequency, and another cross section than the standard's."""
    parser.add_argument(
        "--frequency", type=float, required=True, metavar="GHZ", help="of the radar, 20 to 95"
    )
    parser.add_argument(
        "--cross-section",
        type=float,
        default=CROSS_SECTION,
        metavar="M2",
        help="radar cross section in m² (default: %(default)g, the standard's test target)",
    )


def reflector_edge(frequency: float, cross_section: float) -> float:
    """The edge l in metres, at a frequency in GHz, from RCS = 4π l⁴ / (3 λ²)."""
    wavelength = SPEED_OF_LIGHT / (frequency * 1e9)
    return math.sqrt(wavelength * math.sqrt(cross_section / (4 * math.pi) * 3))


def run(arguments: argparse.Namespace) -> int:
    """Print the edge."""
    frequency, cross_section = arguments.frequency, arguments.cross_section
    lowest, highest = FREQUENCIES
    if not lowest <= frequency <= highest:
        raise InputError(
            f"--frequency is {frequency:g}, but must be {lowest:g} to {highest:g} GHz "
            "(ISO 22178 7.2)"
        )
    if not 0 < cross_section < math.inf:
        raise InputError(f"--cross-section is {cross_section:g}, but must be a positive area in m²")
    edge = reflector_edge(frequency, cross_section)
    print(
        f"Corner reflector for {cross_section:g} m² at {frequency:g} GHz: "
        f"edge {edge * 1000:.1f} mm ({edge:.4f} m)\n"
        "That is each of the three edges that meet in the corner; "
        f"each side of the open triangle is {edge * math.sqrt(2) * 1000:.1f} mm."
    )
    return GOOD
