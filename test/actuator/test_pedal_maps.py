"""Autoware's pedal maps: as people save them, and what they give."""

import pytest
from pytest import approx

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.pedal_maps import PedalMaps, PedalTable, read_table

ACCEL = "default,0,10\n0,0.25,-0.5\n0.5,2.25,0.5\n1,4.25,0.5\n"
BRAKE = "default,0,10\n0,0.25,-1\n0.5,-1.75,-2.5\n0.8,-4.75,-5.5\n"
TABLE = PedalTable([0, 10], [0, 0.5, 1], [[0.25, -0.5], [2.25, 0.5], [4.25, 0.5]])


@pytest.fixture
def saved(tmp_path):
    def save(text, name="accel.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return str(tmp_path / name)

    return save


@pytest.mark.parametrize(
    ("demand", "speed", "pedals"),
    [
        (Demand(0, 1.25), 0.0, (0.25, 0.0)),
        (Demand(0, 0.625), 5.0, (0.25, 0.0)),
        (Demand(0, 0.0), 20.0, (0.25, 0.0)),
        (Demand(0, 3.0), 10.0, (0.5, 0.0)),  # more pedal would give no more
        (Demand(0, 0.0, drive=False), 10.0, (0.0, 0.0)),
        (Demand(0, 0.0), 0.0, (0.0, 0.0625)),  # against creep
        (Demand(0, -0.9), 10.0, (0.0, 0.1)),  # between the two maps' ideas of coasting
        (Demand(0, -9.0), 10.0, (0.0, 0.8)),
        (Demand(0, -1.75), None, (0.0, 0.5)),
        (Demand(0, 1.0), None, (0.0, 0.0)),
    ],
)
def test_the_pedals_that_give_an_acceleration(saved, demand, speed, pedals):
    maps = PedalMaps(saved(ACCEL), saved(BRAKE, "brake.csv"))
    assert maps.pedals(demand, speed) == approx(pedals)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (ACCEL.replace("\n", "\r\n"), "utf-8-sig"),
        (ACCEL.replace(",", "\t"), "utf-16"),
        ("sep=;\n" + ACCEL.replace(",", ";").replace(".", ","), "cp1252"),
        ("Führerhaus, 2026\n\n# dry\n" + ACCEL.replace("\n", ",,\n\n"), "cp1252"),
        (ACCEL.replace(",", " ,  ").replace("-", "\N{MINUS SIGN}"), "utf-8"),
        (ACCEL.replace("default", "").replace("0.25", '"0,25"'), "utf-8"),
    ],
)
def test_a_map_is_read_as_people_save_it(saved, text, encoding):
    assert read_table("accel_map", saved(text, encoding=encoding), rising=True) == TABLE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ACCEL.replace("4.25", "2"), "not monotonic: at 0 m/s, pedal 0.5 gives 2.25 .* 1 gives 2"),
        (BRAKE, "not monotonic"),
        (ACCEL.replace("0,10", "10,0"), "not monotonic: speeds"),
        (ACCEL.replace("\n1,", "\n0.4,"), "not monotonic: pedal positions"),
        (ACCEL.replace("\n1,", "\n100,"), "from 0 to at most 1"),
        (ACCEL.replace("2.25", "nan"), "line 3 has 'nan'"),
        (ACCEL.replace("2.25,", ""), "line 3 has 2 cells"),
        (ACCEL.partition("\n")[2], "speeds must rise"),
        ("default,0,10\n0,1,1\n1,1,2\n", "no effect at 0 m/s"),
        ("", "no row of speeds"),
    ],
)
def test_a_bad_map_is_refused_by_name(saved, text, cause):
    with pytest.raises(ParameterError, match=f"accel_map .*accel.csv: .*{cause}"):
        read_table("accel_map", saved(text), rising=True)


def test_autowares_own_maps_give_their_own_cells(data):
    maps = PedalMaps(*(str(data / "pedal_maps" / f"{name}_map.csv") for name in ("accel", "brake")))
    assert maps.pedals(Demand(0, 1.231), 5.56) == approx((0.4, 0.0))
    assert maps.pedals(Demand(0, -2.230), 2.78) == approx((0.0, 0.3))
