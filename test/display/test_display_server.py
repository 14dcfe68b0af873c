"""The page's server, over real sockets."""

import contextlib
import http.client
import re

import pytest

from driver_display.config import DisplayConfig
from driver_display.dashboard import Dashboard
from driver_display.server import DisplayServer
from lsf_ldws_common.parameters import ParameterError


@pytest.fixture(scope="module")
def server():
    with contextlib.closing(DisplayServer(DisplayConfig(port=0), Dashboard())) as listening:
        yield listening


def ask(server, path, method="GET"):
    with contextlib.closing(http.client.HTTPConnection(*server.server_address)) as connection:
        connection.request(method, path)
        answer = connection.getresponse()
        return answer.status, answer.read().decode()


def test_it_listens_on_loopback_by_default(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"


def test_the_page_names_no_other_host(server):
    for path in server.pages:
        status, text = ask(server, path)
        assert status == 200
        assert not re.search(r"https?:|[\"'(]//", text), path


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE"])
def test_nothing_can_be_sent_to_it(server, method):
    assert ask(server, "/state", method)[0] == 501


@pytest.mark.parametrize("path", ["/server.py", "/../server.py", "/page/"])
def test_only_the_pages_own_files_are_served(server, path):
    assert ask(server, path)[0] == 404


def test_a_busy_port_is_named(server):
    port = server.server_address[1]
    with pytest.raises(ParameterError, match=f"port {port} on 127.0.0.1 is in use"):
        DisplayServer(DisplayConfig(port=port), Dashboard())


def test_an_empty_host_does_not_mean_every_network():
    with pytest.raises(ParameterError, match="host is empty"):
        DisplayServer(DisplayConfig(host="", port=0), Dashboard())
