"""Serving the built book on this machine alone, for the tests and the benchmark."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

SITE = Path(__file__).resolve().parents[1] / "build" / "book"
# The browser has no business with any address but the book's.
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def served(site: Path, sent: list[Path]) -> Iterator[str]:
    """Serve the site on this machine, and yield its address. Each file sent is added to `sent`."""

    class Handler(SimpleHTTPRequestHandler):
        # Debian's nginx has no type for .mjs, so the book must work without one.
        extensions_map = {".mjs": "application/octet-stream"}  # noqa: RUF012

        def copyfile(self, source: Any, outputfile: Any) -> None:
            sent.append(Path(self.translate_path(self.path)))
            super().copyfile(source, outputfile)

        def log_message(self, format: str, *arguments: Any) -> None:
            """Say nothing."""

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
