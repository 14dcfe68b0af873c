import pytest

from lsf_control.config import LsfConfig
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameter_file import NodeSettings, build_config, load_config
from lsf_ldws_common.parameter_yaml import read_rule, read_sections
from lsf_ldws_common.parameters import ParameterError

PLAIN = "# Gap in s, m/s²\nlsf_node:\n  ros__parameters:\n    time_gap: 1.25\n    vmax: 12.0\n"

AUTOWARE_VEHICLE = """/**:
  ros__parameters:
    wheel_radius: 0.39
    wheel_width: 0.42
    wheel_base: 2.74
    wheel_tread: 1.63
    front_overhang: 1.0
    rear_overhang: 1.03
    left_overhang: 0.1
    right_overhang: 0.1
    vehicle_height: 2.5
    max_steer_angle: 0.70
"""


def section(name, *lines):
    return f"{name}:\n  ros__parameters:\n" + "".join(f"    {line}\n" for line in lines)


@pytest.fixture
def save(tmp_path):
    def write(content, name="car.yaml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def load(*paths):
    return load_config(LsfConfig, paths, "lsf_node")


def load_live(path, full_name):
    settings = NodeSettings("lsf_node", [LsfConfig], full_name).collect([read_sections(path)])
    return build_config(LsfConfig, settings)


SAME_RESULT = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 big-endian without a mark": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "Windows code page in a comment": PLAIN.encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "empty rows": PLAIN.replace("\n", "\n\n  \n"),
    "no-break spaces from a web page": PLAIN.replace("  ", "\u00a0\u00a0"),
    "decimal comma": PLAIN.replace("1.25", "1,25"),
    "whole number": PLAIN.replace("12.0", "12"),
    "leading zero, not octal": PLAIN.replace("12.0", "012"),
    "exponent": PLAIN.replace("1.25", "125e-2"),
    "quoted": PLAIN.replace("1.25", '"1.25"'),
    "document marker": "---\n" + PLAIN,
    "wildcard": PLAIN.replace("lsf_node", "/**"),
    "absolute name": PLAIN.replace("lsf_node", "/lsf_node"),
    "namespace": PLAIN.replace("lsf_node", "/car/lsf_node"),
    "any namespace": PLAIN.replace("lsf_node", "/**/lsf_node"),
    "nested namespace": "car: {lsf_node: {ros__parameters: {time_gap: 1.25, vmax: 12}}}",
    "no section": "time_gap: 1.25\nvmax: 12\n",
    "another package's node": PLAIN + section("lidar_node", "rpm: 600", "wheel_base: 9.0"),
    "simulated time": PLAIN + "    use_sim_time: true\n",
    "empty section": PLAIN + section("/**"),
}


@pytest.mark.parametrize("form", SAME_RESULT)
def test_files_as_people_save_them_give_the_same_config(save, form):
    assert load(save(SAME_RESULT[form])) == LsfConfig(time_gap=1.25, vmax=12.0)


REFUSED = {
    "misspelt name": (PLAIN.replace("time_gap", "time_gpa"), 4, "did you mean time_gap?"),
    "misspelt under wildcard": (section("/**", "wheelbase: 3"), 3, "did you mean wheel_base?"),
    "name in capitals": (PLAIN.replace("time_gap", "TIME_GAP"), 4, "did you mean time_gap?"),
    "misspelt section": (PLAIN.replace("lsf_node", "lsf_nod"), 2, "did you mean lsf_node?"),
    "section in capitals": (PLAIN.replace("lsf_node", "LSF_NODE"), 2, "did you mean lsf_node?"),
    "guessed section": (PLAIN.replace("lsf_node", "follower"), 2, "did you mean lsf_node?"),
    "misspelt marker": (PLAIN.replace("ros__", "ros_"), 3, "did you mean ros__parameters?"),
    "no marker": ("lsf_node:\n  time_gap: 1.25\n", 2, "ros__parameters"),
    "lost indentation": (PLAIN.replace("    vmax", "  vmax"), 5, "vmax must be indented"),
    "duplicate name": (PLAIN + "    time_gap: 2\n", 6, "already set on line 4"),
    "duplicate section": (PLAIN + section("lsf_node", "vmin: 0"), 6, "already set on line 2"),
    "outside the standard": (PLAIN.replace("1.25", "0.8"), 4, "ISO 22178 6.3.2.1"),
    "at odds with another": (PLAIN + "    vmin: 1.0\n", 6, "hold_enabled"),
    "semicolon": (PLAIN.replace("1.25", "1.25;"), 4, "finite number"),
    "unit": (PLAIN.replace("12.0", "40 km/h"), 5, "finite number"),
    "not a number": (PLAIN.replace("1.25", ".nan"), 4, "finite number"),
    "thousands or decimals": (PLAIN.replace("1.25", "1,250"), 4, "ambiguous"),
    "no value": (PLAIN.replace("1.25", ""), 4, "has no value"),
    "number for a switch": (PLAIN + "    hold_enabled: 2\n", 6, "true or false"),
    "list for a number": (PLAIN.replace("1.25", "[1.25]"), 4, "finite number"),
    "title line": ("My car\n" + section("lsf_node", "vmax: 12"), 2, "start titles"),
    "tab": (PLAIN.replace("    vmax", "\tvmax"), 5, "Indent with spaces"),
    "no space after the colon": (section("lsf_node", "vmax:12"), 3, "with the space"),
    "two documents": (PLAIN + "---\n" + PLAIN, 6, "another document"),
    "code page in a value": ((PLAIN + "    object_topics: [ä]\n").encode("cp1252"), 6, "UTF-8"),
    "empty": ("# nothing yet\n", 1, "empty"),
    "binary": (b"\x89PNG\r\n\x1a\n\x00\x00", 2, "not text"),
    "alias of itself": ("a: &a\n  b: *a\n", 1, "without end"),
    "two vehicles": (section("/a/lsf_node") + section("/b/lsf_node"), 3, "different namespaces"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_a_bad_file_is_refused_with_file_line_and_cause(save, form):
    content, line, cause = REFUSED[form]
    path = save(content)
    with pytest.raises(ParameterError) as refusal:
        load(path)
    assert str(refusal.value).startswith(f"{path}, line {line}: ")
    assert cause in str(refusal.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ParameterError, match=r"absent\.yaml: No such file"):
        load(tmp_path / "absent.yaml")


def test_autowares_vehicle_file_loads_as_it_is(save):
    config = load(save(AUTOWARE_VEHICLE))
    assert (config.wheel_base, config.wheel_tread, config.wheel_width) == (2.74, 1.63, 0.42)


def test_a_nodes_own_section_wins_within_a_file_and_the_later_file_wins_over_both(save):
    first = save(PLAIN + section("/**", "time_gap: 2", "vmax: 10"))
    second = save(section("/**", "vmax: 8"), "track.yaml")
    assert load(first, second) == LsfConfig(time_gap=1.25, vmax=8.0)


def test_another_nodes_name_is_fine_under_the_wildcard_but_not_in_our_section(save):
    assert load_config(MountConfig, [save(section("/**", "vmax: 9"))], "ldws_node") == MountConfig()
    with pytest.raises(ParameterError, match="vmax is a parameter of lsf_node, not of ldws_node"):
        load_config(MountConfig, [save(section("ldws_node", "vmax: 9"))], "ldws_node")


@pytest.mark.parametrize(
    ("pattern", "full_name", "applies"),
    [
        ("lsf_node", "/car/lsf_node", True),
        ("lsf_node", "/follower", True),
        ("follower", "/car/follower", True),
        ("/car/lsf_node", "/car/lsf_node", True),
        ("/car/**", "/car/control/lsf_node", True),
        ("/*/lsf_node", "/car/lsf_node", True),
        ("/*/lsf_node", "/lsf_node", False),
        ("/van/lsf_node", "/car/lsf_node", False),
    ],
)
def test_a_running_node_takes_the_sections_of_its_namespace(save, pattern, full_name, applies):
    path = save(section("/**", "vmax: 9") + section(pattern, "vmax: 8"))
    assert load_live(path, full_name).vmax == (8.0 if applies else 9.0)


def test_a_file_that_is_only_for_another_namespace_is_refused(save):
    with pytest.raises(ParameterError, match="sets nothing for /car/lsf_node"):
        load_live(save(section("/van/lsf_node", "vmax: 8")), "/car/lsf_node")


def test_command_line_rules_are_read_like_files():
    rules = ["vmax:=9", "lsf_node:object_topics:=[radar, lidar]", "ldws_node:vmax:=7"]
    settings = NodeSettings("lsf_node", [LsfConfig], "/lsf_node").collect(
        [read_rule(rule)] for rule in rules
    )
    assert build_config(LsfConfig, settings) == LsfConfig(vmax=9, object_topics=("radar", "lidar"))
