"""Serves the page and the state it shows. Nothing can be changed through it."""

from __future__ import annotations

import errno
import json
import socket
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from socketserver import ThreadingTCPServer
from typing import Any

from driver_display.config import DisplayConfig
from driver_display.dashboard import Dashboard
from lsf_ldws_common.parameters import ParameterError

_CONTENT_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:",
    "X-Content-Type-Options": "nosniff",
}


class DisplayServer(ThreadingTCPServer):
    """Listens from the moment it is made until `close`, on threads of its own."""

    allow_reuse_address = True  # a restarted node gets its port back at once
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, config: DisplayConfig, dashboard: Dashboard) -> None:
        """Raises `ParameterError` if the address cannot be had."""
        if not config.host:
            raise ParameterError("host is empty, but must be an address such as 127.0.0.1")
        self.dashboard = dashboard
        self.pages = _read_pages()
        self.address_family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
        try:
            super().__init__((config.host, config.port), _Handler)
        except OSError as error:
            raise ParameterError(_refusal(config, error)) from error
        host = f"[{config.host}]" if ":" in config.host else config.host
        self.url = f"http://{host}:{self.server_address[1]}/"
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        """Stop listening."""
        self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that goes away in the middle of an answer is no error."""
        if not isinstance(sys.exc_info()[1], OSError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: DisplayServer
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True  # it would hold each answer back for 40 ms
    timeout = 10.0  # s; frees the thread of a tablet that has left the network

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if path == "/state":
            state = self.server.dashboard.state(seen=query.removeprefix("seen="))
            self._answer("application/json", json.dumps(state, allow_nan=False).encode())
        elif path in self.server.pages:
            self._answer(*self.server.pages[path])
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        """Twenty requests a second would drown the nodes' own log."""

    def _answer(self, content_type: str, body: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{content_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


def _read_pages() -> dict[str, tuple[str, bytes]]:
    """Read every file now, so that no request ever names a path on the disk."""
    pages = {
        f"/{file.name}": (_CONTENT_TYPES[suffix], file.read_bytes())
        for file in (files("driver_display") / "page").iterdir()
        if (suffix := file.name.rpartition(".")[2]) in _CONTENT_TYPES
    }
    return {"/": pages["/index.html"], **pages}


def _refusal(config: DisplayConfig, error: OSError) -> str:
    if error.errno == errno.EADDRINUSE:
        return (
            f"port {config.port} on {config.host} is in use, perhaps by another display; "
            "stop that, or set the parameter port to another (0 takes any free one)"
        )
    return (
        f"cannot listen on {config.host}, port {config.port} ({error.strerror}); "
        "check the parameters host and port"
    )
