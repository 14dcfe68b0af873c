"""Fixtures for every test, and the rules for skipping those that this machine cannot run."""

import contextlib
import importlib.util
import re
import signal

import pytest

from support import DATA
from support.domains import own_domain
from support.processes import Process

ROS_MODULES = ("rclpy", "lsf_ldws")
# What a machine without ROS lacks, and what a colcon workspace may lack.
OPTIONAL_MODULE = re.compile(
    r"ModuleNotFoundError: No module named "
    r"'(rclpy|lsf_ldws|\w+_msgs|\w+_interfaces|ament_index_python|rosbags|hypothesis)['.]"
)


def pytest_addoption(parser):
    parser.addoption(
        "--require-ros",
        action="store_true",
        help="fail, instead of skipping, a test marked ros that needs no upstream package",
    )


def pytest_configure():
    # A shell's background job ignores these, and so would every process that a test starts.
    signal.signal(signal.SIGQUIT, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with contextlib.suppress(ImportError):
        from hypothesis import HealthCheck, settings

        # A busy machine is no finding.
        settings.register_profile("untimed", suppress_health_check=[HealthCheck.too_slow])
        settings.load_profile("untimed")


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector):
    report = (yield).get_result()
    missing = report.failed and OPTIONAL_MODULE.search(report.longreprtext)
    if missing and not collector.config.getoption("--require-ros", False):
        report.outcome = "skipped"
        report.longrepr = (collector.nodeid, 1, f"Skipped: needs {missing[1]}")


def pytest_collection_modifyitems(items):
    for item in items:
        needed = list(ROS_MODULES) if item.get_closest_marker("ros") else []
        for marker in item.iter_markers("upstream"):
            needed += marker.args or ["launch_ros"]
        if missing := [name for name in needed if importlib.util.find_spec(name) is None]:
            item.add_marker(pytest.mark.skip(reason=f"needs {', '.join(missing)}"))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    required = item.config.getoption("--require-ros", False) and item.get_closest_marker("ros")
    if required and report.skipped and not item.get_closest_marker("upstream"):
        report.outcome = "failed"
        report.longrepr = f"skipped in spite of --require-ros: {report.longrepr}"


@pytest.fixture(autouse=True)
def ros_domain(request):
    """The ROS_DOMAIN_ID that a test marked `ros` has to itself; None for other tests."""
    needs_one = request.node.get_closest_marker("ros")
    with own_domain() if needs_one else contextlib.nullcontext() as domain:
        yield domain


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which is no part of the repository."""
    if not DATA.is_dir():
        pytest.skip(f"needs the recordings in {DATA}")
    return DATA


@pytest.fixture
def start(ros_domain):
    """`start(*command, env=None, cwd=None)` gives a `Process` that ends with the test."""
    with contextlib.ExitStack() as stack:
        yield lambda *command, **options: stack.enter_context(Process(*command, **options))
