"""Sensors on one host and the nodes on another: two network namespaces joined only to each other.

Run as a script, this is the sensors' side.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest
from lsf_ldws.msg import LdwsStatus, LsfStatus

from support import ROOT
from support.processes import wait_until
from support.vehicle_client import VehicleClient, node_command

pytestmark = [pytest.mark.ros, pytest.mark.upstream("rclpy")]

LOSS = "numgen random mod 100 < 5"
OBSERVER = """
import rclpy
from lsf_ldws.msg import LongitudinalCommand, LsfStatus
rclpy.init()
node, last = rclpy.create_node("observer"), {}
node.create_subscription(LongitudinalCommand, "lsf/command", lambda m: last.update(command=m), 10)
node.create_subscription(LsfStatus, "lsf/status", lambda m: last.update(status=m), 10)
def until(condition):
    while len(last) < 2 or not condition():
        rclpy.spin_once(node)
until(lambda: last["command"].active)
until(lambda: last["status"].state == LsfStatus.FAULT)
later = last["status"].header.stamp.sec + 2
until(lambda: last["command"].header.stamp.sec >= later)
print("braking" if last["command"].acceleration < 0 else "released", last["status"].fault_detail)
"""


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def drop_incoming(host, sender, which=""):
    rules = "add table ip link; add chain ip link in { type filter hook input priority 0; };"
    # Cyclone DDS reaches the same host by multicast, which loops back through the wire.
    foreign = f'iif "wire" ip saddr {sender}'
    run("ip", "netns", "exec", host, "nft", f"{rules} add rule ip link in {foreign} {which} drop")


@pytest.fixture
def hosts():
    if os.geteuid() != 0 or not (shutil.which("ip") and shutil.which("nft")):
        pytest.skip("needs root, iproute2 and nftables to make two network namespaces")
    names = [f"lsf-{role}-{os.getpid()}" for role in ("sensors", "nodes")]
    try:
        try:
            for name in names:
                run("ip", "netns", "add", name)
            peer = ("peer", "name", "wire", "netns", names[1])
            run("ip", "-n", names[0], "link", "add", "wire", "type", "veth", *peer)
            for number, name in enumerate(names, 1):
                run("ip", "-n", name, "address", "add", f"192.0.2.{number}/24", "dev", "wire")
                for device in ("lo", "wire"):
                    run("ip", "-n", name, "link", "set", device, "up")
                drop_incoming(name, f"192.0.2.{3 - number}", LOSS)
        except subprocess.CalledProcessError as error:
            pytest.skip(f"this kernel or container refuses the set-up: {error.stderr.strip()}")
        # The kernel takes up to a second, and DDS ignores a link that is down when it starts.
        wait_until(lambda: all("state UP" in run("ip", "-n", name, "link") for name in names))
        yield names
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name], capture_output=True, check=False)


def test_it_runs_with_five_per_cent_loss_and_a_cut_link_keeps_the_brake(hosts, start):
    sensors_host, nodes_host = hosts
    # The wire is the namespaces' only way out. Shared memory would go round it.
    variables = os.environ | {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
        "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
        "PYTHONPATH": os.pathsep.join([str(ROOT / "test"), os.environ.get("PYTHONPATH", "")]),
    }

    variables.pop("ROS_LOCALHOST_ONLY", None)

    def start_on(host, *command):
        return start("ip", "netns", "exec", host, *command, env=variables)

    start_on(nodes_host, *node_command("lsf_control"))
    start_on(nodes_host, *node_command("ldws_monitor", min_speed=5))
    observer = start_on(nodes_host, sys.executable, "-c", OBSERVER)
    sensors = start_on(sensors_host, sys.executable, __file__)
    sensors.wait_for_output("followed throughout", timeout=120)
    assert observer.running
    drop_incoming(nodes_host, "192.0.2.1")
    assert observer.wait() == 0
    assert re.search(r"braking \w+: silent", observer.output)


def drive_over_the_link():
    with VehicleClient() as car:
        car.drive(speed=9.0, clearance=6.0)
        car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
        car.engage()
        car.run_until(lambda: car.status.state == LsfStatus.FOLLOWING, "the status")
        car.received.clear()
        car.run_until(lambda: len(car.received["lsf/status"]) > 250, "five seconds of status")
        assert {status.state for status in car.received["lsf/status"]} == {LsfStatus.FOLLOWING}
        assert {status.state for status in car.received["ldws/status"]} == {LdwsStatus.ACTIVE}
        print("followed throughout")
        car.run(60.0)


if __name__ == "__main__":
    drive_over_the_link()
