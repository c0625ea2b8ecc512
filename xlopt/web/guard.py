"""What every request passes before it is routed, and what every response carries."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from xlopt.web.access import Access

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def refusal(status: int, message: str) -> JSONResponse:
    """Make the JSON response that refuses a request, with the headers that its status calls for."""
    asks = {401: {"WWW-Authenticate": 'Basic realm="xlopt", charset="UTF-8"'}, 503: {"Retry-After": "60"}}
    return JSONResponse({"error": message}, status, asks.get(status))


class Guard:
    """The guard checks each request's host, origin and password, and adds security headers to each response."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(scope) or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers = Headers(scope=scope)
        access = self._access
        host = headers.get("host", "")
        address = (scope.get("server") or [""])[0]
        if not access.knows_host(host, address):
            return refusal(403, "The server does not answer to this name. Start it with --allowed-host and the name.")
        if not access.knows_origin(headers.get("origin"), host):
            return refusal(403, "Another site may not use this server.")
        if not access.accepts(headers.get("authorization", "")):
            return refusal(401, "Give the server's password, under any user name.")
        return None
