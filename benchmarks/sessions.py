"""A visitor without a browser, who speaks Streamlit's protocol as an open tab does."""

import contextlib
import math
import threading
import time
from typing import Self
from urllib.parse import urlencode

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets import ConnectionClosed
from websockets.sync.client import connect

_RING_TRACE = rb"\"name\":\"Ring\""  # As it stands in a chart's JSON, itself within JSON.


class Session:
    """Opens the Design page on a link, and reruns its live parts whenever the page asks."""

    def __init__(self, url: str, **query: object) -> None:
        self.errors: list[str] = []
        self._address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
        self._query, self._page = urlencode(query), ""
        self._timers: dict[str, tuple[float, float]] = {}
        self._wait_is_over = threading.Event()
        self._waited = math.inf

    def __enter__(self) -> Self:
        self._opened = time.monotonic()
        options = {"max_size": None, "proxy": None, "open_timeout": 120, "ping_interval": None}
        self._connection = contextlib.ExitStack()
        self._socket = self._connection.enter_context(
            connect(self._address, subprotocols=["streamlit"], **options)
        )
        threading.Thread(target=self._converse, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def await_design(self) -> float:
        """The seconds from connecting until the map of a design arrived."""
        self._wait_is_over.wait(600)
        if self._waited == math.inf:
            raise RuntimeError(f"No design arrived. Errors: {self.errors}")
        return self._waited

    def _converse(self) -> None:
        with contextlib.suppress(ConnectionClosed), contextlib.ExitStack() as ending:
            ending.callback(self._wait_is_over.set)
            self._rerun()
            while True:
                with contextlib.suppress(TimeoutError):
                    self._hear(self._socket.recv(timeout=0.1))
                for fragment, (interval, due) in self._timers.items():
                    if time.monotonic() >= due:
                        self._timers[fragment] = interval, time.monotonic() + interval
                        self._rerun(fragment)

    def _rerun(self, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self._query, self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        self._socket.send(message.SerializeToString())

    def _hear(self, data: bytes) -> None:
        message = ForwardMsg.FromString(data)
        kind, element = message.WhichOneof("type"), message.delta.new_element
        if kind == "navigation":  # The whole page is running again.
            self._timers.clear()
            self._page = message.navigation.page_script_hash
        elif kind == "auto_rerun":
            interval = message.auto_rerun.interval
            self._timers[message.auto_rerun.fragment_id] = interval, time.monotonic() + interval
        elif element.HasField("exception"):
            self.errors.append(element.exception.message)
        elif element.alert.format == Alert.ERROR:
            self.errors.append(element.alert.body)
        elif _RING_TRACE in data and not self._wait_is_over.is_set():
            self._waited = time.monotonic() - self._opened
            self._wait_is_over.set()
