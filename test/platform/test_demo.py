import os
import re
import signal
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from proving_ground.bags.reader import Bag
from proving_ground.live.topics import OUTPUTS, SIMULATED
from support.processes import has_ended, lsf_ldws, wait_until

pytestmark = pytest.mark.ros
WHOLE_DRIVE = 240.0  # s


def children(process):
    """Process ids by module."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == process.pid:
                found[(stat.parent / "cmdline").read_text().split("\0")[2]] = int(stat.parent.name)
        except (OSError, IndexError):
            continue
    return found


def test_the_demo_stops_goes_warns_and_records_in_a_domain_of_its_own(start, tmp_path, ros_domain):
    demo = start(*lsf_ldws("demo"), cwd=tmp_path)
    demo.wait_for_output("LSF enters FOLLOWING")
    nodes = children(demo)
    assert {"lsf_control", "ldws_monitor", "proving_ground.live.simulator"} <= nodes.keys()
    for pid in nodes.values():
        variables = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
        assert b"ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST" in variables
        assert f"ROS_DOMAIN_ID={ros_domain}".encode() not in variables
    address = re.search(r"Driver display: (http://127\.0\.0\.1:\S+)", demo.output)[1]
    with build_opener(ProxyHandler({})).open(address, timeout=30) as page:
        assert b"<html" in page.read()

    # A busy machine: each of these in turn stalls for longer than any input's timeout.
    demo.wait_for_output("the driver presses go")
    for module in ("lsf_control", "proving_ground.live.simulator"):
        os.kill(nodes[module], signal.SIGSTOP)
        time.sleep(1.0)
        os.kill(nodes[module], signal.SIGCONT)

    assert demo.wait(WHOLE_DRIVE) == 0
    folder = tmp_path / "out/demo"
    summary = (folder / "summary.txt").read_text()
    assert summary in demo.output
    assert "Stops in HOLD: 2, starts on go: 2" in summary
    assert 2.0 <= float(re.search(r"minimum clearance (\S+)", summary)[1]) < 4.0
    assert re.findall(r"Lane warning, (\w+)", summary) == ["left", "right"]
    assert (folder / "demo.png").read_bytes().startswith(b"\x89PNG")
    with Bag(folder / "bag") as bag:
        assert {name.lstrip("/") for name, topic in bag.topics.items() if topic.count} == {
            name.lstrip("/") for name in (*SIMULATED, *OUTPUTS)
        }
    judged = start(*lsf_ldws("evaluate", folder / "bag", "--procedure", "7.5"), cwd=tmp_path)
    assert judged.wait() == 0


@pytest.mark.parametrize(("ending", "code"), [("Ctrl-C", 130), ("a node dies", 1)])
def test_a_demo_cut_short_leaves_a_whole_bag_and_no_process(start, tmp_path, ending, code):
    leader = tmp_path / "Stau: März #1.csv"
    leader.write_text("t;lead_speed;gap\n0;4,5;11\n100;4,5;11\n", encoding="utf-16")
    demo = start(*lsf_ldws("demo", "--leader", leader.name, "--out", "run"), cwd=tmp_path)
    demo.wait_for_output("4.5 m/s    11.0 m")
    nodes = children(demo)
    if ending == "Ctrl-C":
        demo.signal_group(signal.SIGINT)
    else:
        os.kill(nodes["lsf_control"], signal.SIGKILL)
    assert demo.wait() == code
    assert ("lsf_control ended too soon" in demo.output) == (ending == "a node dies")
    assert "Traceback" not in demo.output + (tmp_path / "run/nodes.log").read_text()
    assert all(map(has_ended, nodes.values()))
    with Bag(tmp_path / "run/bag") as bag:
        assert list(bag.records(["/odometry"]))
        assert not bag.warnings


def test_no_node_outlives_a_killed_demo(start, tmp_path):
    demo = start(*lsf_ldws("demo"), cwd=tmp_path)
    demo.wait_for_output("Driver display")
    nodes = children(demo)
    assert nodes
    demo.stop(signal.SIGKILL)
    wait_until(lambda: all(map(has_ended, nodes.values())), "the nodes to end")


def test_a_bad_leader_starts_and_writes_nothing(start, tmp_path):
    demo = start(*lsf_ldws("demo", "--leader", "absent.csv"), cwd=tmp_path)
    assert demo.wait() == 2
    assert "absent.csv: No such file" in demo.output
    assert not list(tmp_path.iterdir())


@pytest.mark.upstream("ros2launch")
def test_the_launch_file_drives_to_the_end_and_stops_every_node(start, tmp_path, ros_domain):
    (tmp_path / "leader.csv").write_text("t,lead_speed\n0,12\n2,12\n")
    arguments = ("leader:=leader.csv", "display:=true", "display_port:=0")
    launch = start("ros2", "launch", "lsf_ldws", "simulation.launch.py", *arguments, cwd=tmp_path)
    assert launch.wait(WHOLE_DRIVE) == 0
    for words in ("Driver display: http://127.0.0.1", "LSF enters FOLLOWING", "LANE WARNING, left"):
        assert words in launch.output
    assert int(re.search(r"ROS_DOMAIN_ID=(\d+)", launch.output)[1]) != ros_domain
    assert launch.output.count("process has finished cleanly") == 4
