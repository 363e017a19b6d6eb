"""Tasks for worker processes to import."""

import os
import time


def act(how, control):
    if how == "raise":
        raise ValueError("as asked")
    if how == "crash":
        os._exit(3)
    return {"pid": os.getpid(), "at": time.monotonic()}
