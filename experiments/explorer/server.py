"""Serves the page to this machine alone."""

import errno
import gc
import json
import re
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, suppress
from functools import partial
from importlib.resources import files

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from experiments.explorer.answers import Answer, Explorer
from experiments.explorer.worker import Worker
from olg_support.errors import InputError

_LOOPBACK = "127.0.0.1"
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)  # any port, for the sake of tunnels
_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = [
    ("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"),
    ("X-Content-Type-Options", "nosniff"),
    ("Cache-Control", "no-store"),
]


def serve(source: str, port: int) -> None:
    """Until Ctrl-C."""
    with _listener(port) as listener:
        worker = Worker()
        app = _application(Explorer(source, worker.on_sweep), worker, lambda: server.should_exit)
        config = uvicorn.Config(
            app, log_level="warning", headers=_HEADERS, lifespan="off", ws="none", proxy_headers=False
        )
        server: uvicorn.Server = uvicorn.Server(config)
        gc.freeze()  # or every collection would search all that was imported
        with suppress(KeyboardInterrupt):
            print(f"Open http://{_LOOPBACK}:{listener.getsockname()[1]}/ in a browser. Ctrl-C stops it.", flush=True)
            server.run([listener])


def _listener(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}, but must lie between 0 and 65535. With 0, olg takes a free one.")
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else f"cannot be opened: {error.strerror}"
        raise InputError(
            f"Port {port} {cause}. Choose another with --port, or take a free one with --port 0."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or an answer would wait for its header's receipt
    return listener


def _application(explorer: Explorer, worker: Worker, is_closing: Callable[[], bool]) -> Starlette:
    def streamed(answer: Callable[[str], Answer]) -> Route:
        """A line of JSON for each message. The page hangs up when a later move has made its question stale."""

        async def endpoint(request: Request) -> Response:
            async def has_left() -> bool:
                return is_closing() or await request.is_disconnected()

            async def lines() -> AsyncIterator[str]:
                async with aclosing(worker.messages(partial(answer, request.url.query), has_left)) as messages:
                    async for message in messages:
                        yield json.dumps(message, separators=(",", ":")) + "\n"

            return StreamingResponse(lines(), media_type="application/x-ndjson")

        return Route(f"/{answer.__name__}", endpoint)

    routes = [
        *map(streamed, (explorer.case, explorer.scenario, explorer.table, explorer.report)),
        Route("/economies", JSONResponse(explorer.economies), methods=["GET"]),
    ]
    for file in files("experiments.explorer").joinpath("page").iterdir():
        if media_type := _MEDIA_TYPES.get(file.name.rpartition(".")[2]):
            response = Response(file.read_bytes(), media_type=media_type)
            routes.append(Route(f"/{file.name.removesuffix('index.html')}", response, methods=["GET"]))
    return Starlette(routes=routes, middleware=[Middleware(_own_page_only)])


def _own_page_only(app: ASGIApp) -> ASGIApp:
    """Any site that the user visits can send requests to loopback, directly or by pointing its own name at it."""

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        is_own = _OWN_HOST.fullmatch(host) and headers.get("origin", f"http://{host}") == f"http://{host}"
        # An image on another site sends no Origin. A link from there to the page itself does no harm.
        is_embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site") and scope["path"] != "/"
        refusal = PlainTextResponse("olg explore answers only its own page, at 127.0.0.1 or localhost.", 403)
        await (app if is_own and not is_embedded else refusal)(scope, receive, send)

    return guarded
