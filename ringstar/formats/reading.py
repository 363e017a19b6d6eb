"""Recognises a file by its content and hands it to its reader."""

import os
from pathlib import Path, PurePath
from typing import Any

from ringstar.formats.counted import counted_format, read_thesis, read_two_matrices
from ringstar.formats.limits import read_file
from ringstar.formats.options import InstanceOptions
from ringstar.formats.text import decode, issue_warning
from ringstar.formats.tsplib import looks_like_tsplib, read_tsplib
from ringstar.model import InputError, Instance


def read(path: str | os.PathLike[str], **options: Any) -> Instance:
    return read_bytes(read_file(path), Path(path).name, **options)


def read_bytes(data: bytes, filename: str = "", **options: Any) -> Instance:
    text = decode(data)
    if looks_like_tsplib(text[:100000]):
        instance = read_tsplib(text, issue_warning)
    elif kind := counted_format(text[:100000]):
        instance = read_thesis(text) if kind == "thesis" else read_two_matrices(text)
    else:
        raise InputError("The format is not recognised.")
    instance = instance.replace(title=instance.title or PurePath(filename).stem)
    return InstanceOptions.from_keywords(**options).apply(instance)
