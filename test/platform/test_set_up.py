import contextlib
import os
import platform
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from lsf_ldws_setup import messages, wheels
from lsf_ldws_setup.domain import confined_variables, private_domain
from proving_ground.errors import SetupError
from support import ROOT
from support.processes import lsf_ldws

RUN = ROOT / "run"
under_run = pytest.mark.skipif(
    messages.CACHE_VARIABLE not in os.environ, reason="needs the environment of ./run test"
)


def finished(*command, cwd=None, **variables):
    return subprocess.run(
        command, capture_output=True, text=True, cwd=cwd, env={**os.environ, **variables}
    )


def test_a_platform_without_wheels_is_named(monkeypatch):
    monkeypatch.setattr(platform, "machine", lambda: "aarch64")
    with pytest.raises(SetupError, match=r"no ROS wheels for .* aarch64"):
        wheels.check_platform()


@pytest.mark.ros
def test_without_a_compiler_the_demo_says_so_and_other_commands_work(tmp_path):
    machine = {messages.CACHE_VARIABLE: str(tmp_path), "CXX": "absent-compiler"}
    demo = finished(*lsf_ldws("demo"), cwd=tmp_path, **machine)
    (sentence,) = demo.stderr.splitlines()
    assert demo.returncode == 2
    assert "needs a C++ compiler" in sentence
    assert finished(*lsf_ldws("reflector", "--frequency", 77), **machine).returncode == 0
    assert finished(*lsf_ldws("exec", "echo", "ran"), **machine).stdout == "ran\n"


def test_a_changed_message_gets_a_build_of_its_own(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "msg", tmp_path / "msg")
    monkeypatch.setattr(messages, "data_path", tmp_path.joinpath)
    before = messages.fingerprint(sys.executable)
    assert messages.fingerprint(sys.executable) == before
    (tmp_path / "msg/PedalState.msg").write_text("float64 clutch\n")
    assert messages.fingerprint(sys.executable) != before


@under_run
@pytest.mark.ros
def test_exec_keeps_the_callers_folder_overlay_and_exit_code(tmp_path):
    overlay = tmp_path / "overlay"
    overlay.mkdir()
    (overlay / "theirs.py").write_text("CODE = 7")
    (tmp_path / "script.py").write_text(
        "import os, lsf_ldws.msg, theirs\nprint(os.environ['AMENT_PREFIX_PATH'])\nexit(theirs.CODE)"
    )
    paths = {name: f"{overlay}:{os.environ[name]}" for name in ("PYTHONPATH", "AMENT_PREFIX_PATH")}
    ran = finished(RUN, "exec", "python", "script.py", cwd=tmp_path, **paths)
    assert ran.returncode == 7, ran.stderr
    prefixes = [Path(prefix) for prefix in ran.stdout.strip().split(":")]
    assert overlay in prefixes
    assert (prefixes[0] / "lib/lsf_ldws/lsf_node").is_file()


@under_run
def test_signals_reach_the_command(start):
    process = start(RUN, "exec", "sh", "-c", "echo process $$; exec sleep 600")
    process.wait_for_output(f"process {process.pid}")
    assert process.stop(signal.SIGTERM) == -signal.SIGTERM


def test_an_unknown_distribution_is_refused():
    ran = finished(RUN, "demo", LSF_LDWS_ROS="noetic")
    assert ran.returncode == 2
    assert ran.stderr == "lsf-ldws: LSF_LDWS_ROS is noetic, but must be jazzy or kilted\n"


def test_no_setting_of_the_caller_leads_out_of_localhost(monkeypatch):
    ways_out = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "FASTRTPS_DEFAULT_PROFILES_FILE")
    for name in (*ways_out, "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_DOMAIN_ID"):
        monkeypatch.setenv(name, "the caller's")
    monkeypatch.setenv("ROS_DISTRO", "humble")
    variables = confined_variables(90)
    assert "the caller's" not in variables.values()
    assert variables["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert (variables["ROS_LOCALHOST_ONLY"], variables["ROS_DOMAIN_ID"]) == ("1", "90")


@pytest.mark.parametrize("claim", ["reserved", "has a participant", "is the caller's"])
def test_a_domain_with_a_claim_on_it_is_not_taken(claim, monkeypatch):
    with contextlib.ExitStack() as reservation, socket.socket(type=socket.SOCK_DGRAM) as port:
        domain = reservation.enter_context(private_domain())
        monkeypatch.setattr("lsf_ldws_setup.domain._DOMAINS", (domain,))
        if claim == "has a participant":
            port.bind(("127.0.0.1", 7410 + 250 * domain))
        if claim == "is the caller's":
            monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))
        if claim != "reserved":
            reservation.close()
        with pytest.raises(SetupError, match="in use"), private_domain():
            pass
