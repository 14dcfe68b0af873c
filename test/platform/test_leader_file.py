import pytest

from proving_ground.errors import InputError
from proving_ground.simulation.leader_file import Leader, read_leader

PLAIN = "t,lead_speed,follower_speed,gap\n0.0,6.5,6.0,12.0\n0.5,7.0,6.1,12.2\n1.0,7.25,6.2,12.5\n"
EXPECTED = Leader([(0.0, 6.5), (0.5, 7.0), (1.0, 7.25)], start_speed=6.0, start_gap=12.0)
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "plain": PLAIN.encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "CRLF": PLAIN.replace("\n", "\r\n").encode(),
    "semicolons and decimal commas": GERMAN.encode(),
    "separator hint": f"sep=;\n{GERMAN}".encode(),
    "quoted decimal commas": "\n".join(
        '"' + line.replace(";", '","') + '"' for line in GERMAN.splitlines()
    ).encode(),
    "upper case": PLAIN.upper().encode(),
    "units in the header": PLAIN.replace("t,lead_speed", "Time [s], Lead Speed (m/s)").encode(),
    "a title in a code page": f"Stau auf der A8, München\n\n{PLAIN}".encode("cp1252"),
    "empty rows": PLAIN.replace("\n", "\n,,,\n\n").encode(),
    "whole numbers": PLAIN.replace(".0", "").encode(),
    "aligned with spaces": PLAIN.replace(",", "   ").encode(),
    "other order, later start": (
        b"gap,note,lead_speed,t,follower_speed\n12,a,6.5,100,6\n,b,7,100.5\n,,7.25,101\n"
    ),
}


def read(tmp_path, content):
    path = tmp_path / "leader.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_leader(path)


@pytest.mark.parametrize("form", SAVED_AS)
def test_each_way_of_saving_gives_the_same_leader(tmp_path, form):
    assert read(tmp_path, SAVED_AS[form]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: no header"),
        ("t,speed\n0,1\n1,1\n", "line 1: no header .* lead_speed"),
        ("t,lead_speed\n0,1", "line 2: .* two rows"),
        ("t,lead_speed\n0,1\n\n1,fast\n", "line 4: lead_speed is 'fast'"),
        ("t,lead_speed\n0,1\n1,nan\n", "line 3: lead_speed is 'nan'"),
        ("t,lead_speed\n0,1\n1e999,1\n", "line 3: t is '1e999'"),
        ("t,lead_speed\n0,1\n#N/A,1\n2,1\n", "line 3: t is '#N/A'"),
        ("t,lead_speed\n0,1\n1\n", "line 3: lead_speed is empty"),
        ("t,lead_speed\n1,1\n1,2\n", "line 3: t is 1 after 1"),
        ("t,lead_speed\n0,0,6,5\n", "line 2: 4 values under 2 headings"),
        ("t;lead_speed\n1.000,5;1\n", "line 2: t is '1.000,5'"),
        ("t,lead_speed\n0,50\n", "line 2: lead_speed is 50, .* 13.9 m/s"),
        ("t,lead_speed\n0,-3\n", "line 2: lead_speed is -3"),
        ("t,lead_speed (km/h)\n0,5\n", "line 1: lead_speed is in km/h"),
        ("t,lead_speed,T\n0,5,1\n", "line 1: more than one column is t"),
        (bytes(range(256)), r"line \d+: "),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_line(tmp_path, content, message):
    with pytest.raises(InputError, match=f"leader.csv, {message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("speed", "gap", "start"), [(0, 1, 3), (10, 4, 10), (5, 80, 30), (13, 80, 32.5)]
)
def test_the_first_gap_is_clipped_to_one_that_can_be_followed(tmp_path, speed, gap, start):
    assert read(tmp_path, f"t,lead_speed,gap\n0,{speed},{gap}\n1,0,0\n").start_gap == start


def test_every_recorded_leader_is_read_whole(data):
    paths = sorted(data.glob("following/*.csv"))
    assert paths
    for path in paths:
        assert len(read_leader(path).speeds) == len(path.read_text().splitlines()) - 1
