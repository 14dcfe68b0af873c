"""The page in a real browser, fed by the real nodes over DDS."""

import contextlib
import re
import shutil
import signal
import statistics
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import rclpy
from lsf_ldws import msg

from lsf_ldws_common.ros.diagnostics import ERROR, WARN, Diagnostics, Finding
from support.processes import Process, wait_until
from support.vehicle_client import node_command

pytestmark = pytest.mark.ros

SCREENS = [(1366, 650), (1024, 768), (768, 1024), (800, 1280)]
MARKUP = "<img src=x onerror=alert(1)><b>radar</b>"


class Display:
    """The display node, and its page in a browser."""

    def __init__(self, stack, environment, page):
        self._stack, self._environment, self.page = stack, environment, page
        self.port = 0
        self.start()
        self.errors = []
        page.on("pageerror", self.errors.append)
        page.add_init_script(path=Path(__file__).with_name("tap_sound.js"))

    def start(self):
        command = node_command("driver_display", port=self.port)
        self.node = self._stack.enter_context(Process(*command, env=self._environment))
        self.node.wait_for_output("Driver display: ")
        address = re.search(r"Driver display: (http://127.0.0.1:(\d+)/)", self.node.output)
        self.url, self.port = address[1], int(address[2])

    def text(self, selector):
        return self.page.inner_text(selector)

    def shows(self, card, *words):
        text = self.text(f"#{card}")
        return all(word in text for word in words)

    def pitches(self, side):
        """Of the blocks of sound so far that came from the left, the right or the middle."""
        places = {(True, False): "left", (False, True): "right", (True, True): "middle"}
        return [
            block["pitch"]
            for block in self.page.evaluate("heard")
            if places[block["left"] > 0.001, block["right"] > 0.001] == side
        ]


@pytest.fixture(scope="module")
def opened(live):
    api = pytest.importorskip("playwright.sync_api")
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("needs chromium on PATH")
    with contextlib.ExitStack() as stack:
        chromium = stack.enter_context(api.sync_playwright()).chromium
        window = stack.enter_context(chromium.launch(executable_path=browser))
        # Without a graphics card, animation takes a whole core.
        page = window.new_page(reduced_motion="reduce")
        yield Display(stack, live.environment, page)


@pytest.fixture
def display(opened, car):
    """A freshly loaded page that shows LSF following and LDWS watching."""
    opened.page.goto(opened.url)
    car.engage()
    watch(car, lambda: working(opened), "the page to show both functions at work")
    yield opened
    assert not opened.errors


def watch(car, condition, what):
    """Drive on while looking: a slow look would stop the clock, which the page shows as a fault."""
    seen = threading.Event()
    with ThreadPoolExecutor() as pool:
        driving = pool.submit(car.run_until, seen.is_set, what)
        try:
            wait_until(lambda: driving.done() or condition(), what)
        finally:
            seen.set()
        driving.result()


def working(display):
    return re.search("FOLLOWING.*ACTIVE", display.text("main"), re.DOTALL)


def allow_sound(display, car):
    display.page.mouse.click(300, 300)
    watch(car, lambda: display.shows("sound", "Sound on"), "sound")


def test_it_shows_target_clearance_and_gap_and_why_following_ended(display, car):
    car.press("gap_longer")
    watch(car, lambda: display.shows("following", "Seen", "1.75 s"), "the gap setting")
    watch(car, lambda: display.page.text_content("#clearance") == "15 m", "the clearance")
    car.press("cancel")
    car.switches.turn_left = True
    watch(car, lambda: display.shows("following", "READY", "You cancelled"), "ready")
    watch(car, lambda: display.shows("lane", "SUPPRESSED", "Turn signal"), "suppression")
    car.switches.ldws_on = False
    watch(car, lambda: display.shows("lane", "OFF"), "off")


@pytest.mark.parametrize(("side", "other", "drift"), [("left", "right", 1), ("right", "left", -1)])
def test_a_departure_shows_and_sounds_on_its_side(display, car, side, other, drift):
    watch(car, lambda: display.shows("sound", "Sound is blocked"), "the notice")
    allow_sound(display, car)
    car.lateral_speed = 0.6 * drift
    car.run_until(lambda: getattr(car.warning, side), "the node's warning")
    car.lateral_speed = 0.0
    watch(car, lambda: display.page.is_visible(f"#{side}-side .alarm"), "the arrow")
    watch(car, lambda: len(display.pitches(side)) > 5, "the sound")
    assert not display.pitches(other)
    assert statistics.median(display.pitches(side)) < 400


def test_a_warning_of_one_message_is_seen_and_heard(display, car):
    allow_sound(display, car)
    publisher = car.node.create_publisher(msg.LaneDepartureWarning, "ldws/warning", 10)
    watch(car, lambda: publisher.get_subscription_count() == 2, "the display to be matched")
    # The page watches for us: a loaded machine could take longer than a second to look.
    display.page.evaluate(
        """() => new MutationObserver(() => window.warned ||= lane.innerText.includes("RIGHT"))
            .observe(lane, { childList: true, subtree: true })"""
    )
    publisher.publish(msg.LaneDepartureWarning(right=True))
    watch(car, lambda: display.page.evaluate("window.warned"), "the warning")
    watch(car, lambda: display.pitches("right"), "its sound")
    car.node.destroy_publisher(publisher)


def test_a_failure_and_a_take_over_request_each_have_their_own_sound(display, car):
    allow_sound(display, car)
    car.inputs["lanes"].sensor_fault = True
    watch(car, lambda: display.shows("lane", "FAILED", "Lane camera failed"), "the failure")
    watch(car, lambda: any(450 < pitch < 950 for pitch in display.pitches("middle")), "a chime")
    car.inputs["vehicle"].brake_fault = True
    watch(car, lambda: display.shows("following", "FAULT", "Brake fault"), "the fault")
    assert display.page.is_visible("#take-over")
    watch(car, lambda: any(pitch > 1200 for pitch in display.pitches("middle")), "the alarm")


def test_a_faults_text_stays_text_and_everything_fits_each_screen(display, car):
    car.inputs["objects"].header.frame_id = MARKUP
    watch(car, lambda: display.shows("following", "FAULT", MARKUP), "the frame's name")
    assert display.page.locator("img, b").count() == 0
    for width, height in SCREENS:
        display.page.set_viewport_size({"width": width, "height": height})
        watch(car, lambda: display.page.is_visible("#take-over"), "the request")
        for part in display.page.locator("#take-over, .headline, .message, dd, #sound").all():
            box = part.bounding_box()
            assert 0 <= box["x"] <= width - box["width"], (width, height, part)
            assert 0 <= box["y"] <= height - box["height"], (width, height, part)
            assert box["height"] >= 24


@pytest.mark.parametrize(
    ("package", "card", "topic"),
    [("lsf_control", "following", "lsf/status"), ("ldws_monitor", "lane", "ldws/")],
)
def test_a_silent_node_is_shown_and_recovered_from(display, car, live, package, card, topic):
    live.nodes[package].signal_group(signal.SIGSTOP)
    try:
        wait_until(lambda: display.shows(card, "NO DATA", f"Nothing on {topic}"), "no data")
        assert not re.search("FOLLOWING|ACTIVE|Seen", display.text(f"#{card}"))
    finally:
        live.nodes[package].signal_group(signal.SIGCONT)
    watch(car, lambda: working(display), "recovery")


@pytest.mark.parametrize("loss", ["frozen", "ended", "offline"])
def test_a_lost_display_node_is_shown_sounded_and_recovered_from(display, car, loss):
    def lost():
        return all(
            display.shows(card, "NO DATA", "No connection") for card in ("following", "lane")
        )

    node, context = display.node, display.page.context
    lose, restore = {
        "frozen": (
            lambda: node.signal_group(signal.SIGSTOP),
            lambda: node.signal_group(signal.SIGCONT),
        ),
        "ended": (node.stop, display.start),
        "offline": (lambda: context.set_offline(True), lambda: context.set_offline(False)),
    }[loss]
    allow_sound(display, car)
    lose()
    try:
        watch(car, lost, "no data")
        assert not re.search("FOLLOWING|ACTIVE", display.text("body"))
        watch(car, lambda: display.pitches("middle"), "the fault sound")
    finally:
        restore()
    watch(car, lambda: working(display), "recovery")
    assert node.popen.poll() == (0 if loss == "ended" else None)


def test_a_fault_that_the_relay_reports_asks_for_a_take_over(display, car):
    relay = rclpy.create_node("relay_node", context=car.node.context)
    reports = Diagnostics(relay)

    def shown_after(finding, words):
        reports.publish([finding])
        return display.shows("following", words)

    watch(car, lambda: shown_after(Finding("state", ERROR, "LSF is lost"), "LSF is lost"), "it")
    assert display.page.is_visible("#take-over")
    watch(car, lambda: shown_after(Finding("state"), "FOLLOWING"), "its end")
    watch(car, lambda: shown_after(Finding("in force", WARN, "Autoware's"), "Autoware's"), "a note")
    relay.destroy_node()


def test_a_second_display_on_the_same_port_says_so(opened, start):
    second = start(*node_command("driver_display", port=opened.port))
    assert second.wait() == 2
    assert f"port {opened.port} on 127.0.0.1 is in use" in second.output
    assert "Traceback" not in second.output
