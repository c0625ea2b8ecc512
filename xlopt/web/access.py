"""Who may use the server."""

import base64
import re
import secrets
import socket
from collections.abc import Sequence
from dataclasses import dataclass

from xlopt.errors import InputError

DEFAULT_HOST = "127.0.0.1"
_LOOPBACK = ("localhost", DEFAULT_HOST, "::1")
_EVERY_ADDRESS = ("", "0.0.0.0", "::")
_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")


def _name_in(authority: str) -> str | None:
    """Take the name out of "name:port" or "[::1]:port"."""
    found = _AUTHORITY.fullmatch(authority.lower())
    return found and (found[1] or found[2])


@dataclass(frozen=True)
class Access:
    """This holds the names that the server answers to, and the password that it asks for."""

    own_names: frozenset[str]
    proxies: frozenset[str]
    password: str

    @classmethod
    def of(cls, host: str, allowed_hosts: Sequence[str], password: str) -> "Access":
        if not password and (allowed_hosts or host != DEFAULT_HOST):
            flag = "--allowed-host" if allowed_hosts else f"--host {host}"
            raise InputError(f"With {flag}, other people can reach the server. Set XLOPT_PASSWORD to a password first.")
        proxies = [_name_in(name) or "" for name in allowed_hosts]
        if "" in proxies:
            wrong = allowed_hosts[proxies.index("")]
            raise InputError(f'--allowed-host takes a bare name, such as plans.example.com, and not "{wrong}".')
        own = socket.gethostname() if host in _EVERY_ADDRESS else host
        return cls(frozenset([*_LOOPBACK, own.lower()]), frozenset(proxies), password)

    def knows_host(self, host: str, address: str) -> bool:
        """Another site can point a name of its own at `address`, where the request arrived, but cannot use ours."""
        return _name_in(host) in {*self.own_names, *self.proxies, address}

    def knows_origin(self, origin: str | None, host: str) -> bool:
        """Only browsers send one. Another port of this computer is another site."""
        if origin is None:
            return True
        scheme, _, authority = origin.lower().partition("://")
        return scheme in ("http", "https") and (authority == host.lower() or _name_in(authority) in self.proxies)

    def accepts(self, authorization: str) -> bool:
        if not self.password:
            return True
        scheme, _, encoded = authorization.partition(" ")
        try:
            given = base64.b64decode(encoded.strip(), validate=True).partition(b":")[2]
        except ValueError:
            return False
        return scheme.lower() == "basic" and secrets.compare_digest(given, self.password.encode(errors="replace"))
