"""Serving a built site as a plain web host would."""

import gzip
import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, BinaryIO

SUBFOLDER = "/some/course/"  # so that an address which assumes the host's root fails
# The site must need no more types than these, which even an old nginx knows.
_TYPES = {
    ".css": "text/css",
    ".gif": "image/gif",
    ".html": "text/html",
    ".js": "application/javascript",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


class _Handler(SimpleHTTPRequestHandler):
    def guess_type(self, path: Any) -> str:
        return _TYPES.get(Path(path).suffix, "application/octet-stream")

    def send_head(self) -> BinaryIO | None:
        if self.path.startswith(SUBFOLDER):
            return super().send_head()
        self.send_error(HTTPStatus.NOT_FOUND)
        return None

    def translate_path(self, path: str) -> str:
        return super().translate_path("/" + path.removeprefix(SUBFOLDER))

    def handle(self) -> None:
        with suppress(ConnectionError):  # a tab closed in mid-download
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        pass


class _WellKeptHandler(_Handler):
    """As GitHub Pages: it knows every type, gzips, and lets files be cached for ten minutes."""

    def send_head(self) -> BinaryIO | None:
        file = Path(self.translate_path(self.path))
        if not file.is_file():
            return super().send_head()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", SimpleHTTPRequestHandler.guess_type(self, file))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Cache-Control", "max-age=600")
        self.end_headers()
        return io.BytesIO(_gzipped(file))


@cache
def _gzipped(file: Path) -> bytes:
    return gzip.compress(file.read_bytes(), 6)


class _Server(ThreadingHTTPServer):
    request_queue_size = 128  # with the default of 5, a burst of requests waits for a second


@contextmanager
def served(site: Path, well_kept: bool = False) -> Iterator[str]:
    """Serve on a free loopback port, from a subfolder. Yield the address, which ends in a slash."""
    handler = _WellKeptHandler if well_kept else _Handler
    with _Server(("127.0.0.1", 0), partial(handler, directory=site)) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUBFOLDER}"
        finally:
            server.shutdown()
            thread.join()
