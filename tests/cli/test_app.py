import http.client
import socket
import subprocess
import sys

import psutil
import pytest

from tests.processes import free_port, running

# Runs `ringstar`, but reports and refuses every connection or look-up beyond this machine.
GUARDED = """
import sys

def guard(event, arguments):
    if event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event == "http.client.connect":
        host = "by HTTP"
    else:
        return
    if host not in ("127.0.0.1", "0.0.0.0"):
        print("Outside request", host, flush=True)
        raise OSError("refused by the test")

sys.addaudithook(guard)
from ringstar.cli import main
main()
"""


def handshake(port, origin):
    """The status with which the server answers a page from `origin` that opens its socket."""
    headers = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
        "Origin": origin,
    }
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize(
    ("flags", "address"), [([], "127.0.0.1"), (["--host", "0.0.0.0"], "0.0.0.0")]
)
def test_the_app_starts_in_any_folder_and_asks_nothing_of_the_outside(tmp_path, flags, address):
    port = free_port()
    command = [sys.executable, "-c", GUARDED, "app", "--port", port, *flags]
    with running(command, cwd=tmp_path, stdin=subprocess.DEVNULL) as server:
        assert f"Ringstar is at http://127.0.0.1:{port}" in server.stdout.readline()
        sockets = psutil.Process(server.pid).net_connections()
        assert {s.laddr for s in sockets if s.status == psutil.CONN_LISTEN} == {(address, port)}
        assert handshake(port, f"http://127.0.0.1:{port}") == 101
        assert handshake(port, "http://elsewhere.invalid") == 403
        server.terminate()
        assert "Outside request" not in server.stdout.read()


def test_a_port_in_use_is_an_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("app", "--port", taken.getsockname()[1])
    assert done.status == 2
    assert "Cannot listen on 127.0.0.1" in done.err
