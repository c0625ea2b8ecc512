"""Who is refused, and how soon."""

import socket
import sys

import pytest

from tests.support.server import serving
from xlopt.web.access import Access


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{port}", 200),
        ("Host", "[::1]:{port}", 200),
        ("Host", "other.example", 403),
        ("Host", "localhost.other.example", 403),
        ("Host", "other.example@localhost", 403),
        ("Origin", "http://127.0.0.1:{port}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "https://other.example", 403),
        ("Origin", "null", 403),
    ],
)
def test_foreign_hosts_and_origins(server, header, value, status):
    headers = {header: value.format(port=server.base_url.port)}
    assert server.get("/", headers=headers).status_code == status
    assert server.post("/jobs", headers=headers).status_code == (400 if status == 200 else 403)


def test_a_password_guards_every_route_and_a_proxys_name_is_known(tmp_path):
    with serving(tmp_path, "--allowed-host", "Plans.example", password="pâss:word") as server:
        for path in ("/", "/page.js", "/templates/sales", "/jobs/x", "/nothing"):
            assert "Basic" in server.get(path).headers["www-authenticate"]
            assert server.get(path, auth=("pâss:word", "wrong")).status_code == 401
        assert server.get("/", headers={"Authorization": "Basic ***"}).status_code == 401
        server.auth = ("anyone", "pâss:word")
        for headers in ({}, {"Host": "plans.example"}):
            assert server.get("/", headers=headers | {"Origin": "https://plans.example"}).status_code == 200
        assert server.get("/", headers={"Host": "other.example"}).status_code == 403


def test_on_every_address_it_answers_to_its_own_name_and_the_address_used():
    access = Access.of("0.0.0.0", [], "secret")
    known = [access.knows_host(host, "192.0.2.7") for host in ("192.0.2.7:8000", socket.gethostname(), "192.0.2.8")]
    assert known == [True, True, False]


@pytest.mark.parametrize("flags", [("--host", "127.0.0.2"), ("--allowed-host", "plans.example")])
def test_it_is_not_shared_without_a_password(flags, xlopt_command, monkeypatch):
    monkeypatch.delenv("XLOPT_PASSWORD", raising=False)
    ran = xlopt_command("serve", *flags)
    assert ran.status == 2 and "XLOPT_PASSWORD" in ran.err


def test_without_the_extra_it_says_how_to_install_it(xlopt_command, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    ran = xlopt_command("serve")
    assert ran.status == 2 and 'pip install ".[web]"' in ran.err


def test_a_port_in_use_is_named(server, xlopt_command):
    ran = xlopt_command("serve", "--port", server.base_url.port)
    assert ran.status == 1 and "another --port" in ran.err


def first_line(server, head, body=b""):
    """Of the answer to an upload that is never finished."""
    with socket.create_connection(("127.0.0.1", server.base_url.port), timeout=20) as connection:
        start = "POST /jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\n"
        connection.sendall(f"{start}{head}\r\n\r\n".encode() + body)
        return connection.makefile().readline()


def test_an_upload_is_refused_before_it_has_arrived(tmp_path):
    part = b'--b\r\nContent-Disposition: form-data; name="workbook"; filename="a.xlsx"\r\n\r\n' + b"x" * 30_000
    with serving(tmp_path, upload=10_000, upload_seconds=1) as server:
        assert "413" in first_line(server, "Content-Length: 99999")
        assert "413" in first_line(server, "Transfer-Encoding: chunked", b"%x\r\n%s\r\n" % (len(part), part))
        assert "408" in first_line(server, "Content-Length: 9999", part[:200])
        assert "400" in first_line(server, "Content-Length: 8", b"not form")
        for form in ({"files": {"other": b"x"}}, {"files": {"workbook": b"x"}, "data": {"periods": "0"}}):
            assert server.post("/jobs", **form).status_code == 400
