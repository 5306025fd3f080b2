"""What makes the server safe to leave running: it answers only its own page, and only requests of a bounded size."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Refusal(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class OwnPageOnly:
    """A foreign Host is another site's name pointed at this machine; a foreign Origin is another site's script."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = {f"{name}:{port}" for name in (LOOPBACK, "localhost")} | (
            {LOOPBACK, "localhost"} if port == 80 else set()
        )

    def _refusal(self, method: str, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return PlainTextResponse("This server answers only on its loopback address.", 403)
        if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            return PlainTextResponse("This server answers only its own page.", 403)
        # A form on another site can post without asking first, but never as JSON.
        if method == "POST" and not headers.get("content-type", "").startswith("application/json"):
            return PlainTextResponse("Requests must be JSON.", 415)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(scope["method"], Headers(scope=scope)) or self._app)(scope, receive, with_headers)


async def bounded_body(request: Request, limit: int) -> bytes:
    """Refused before it is read if it says that it is too large, and as soon as it proves to be otherwise."""
    too_large = Refusal(413, f"the request is too large; the limit is {limit / 1e6:g} MB")
    body = bytearray()
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)
