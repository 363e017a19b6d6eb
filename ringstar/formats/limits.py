"""The limits on what is read, each checked before the memory is spent."""

import os
from pathlib import Path

from ringstar.model import InputError
from ringstar.model.instance import MAX_SITES, MIN_SITES

MAX_FILE_BYTES = 50_000_000
MAX_TABLE_SITES = 3_000  # Costs given link by link take memory for every pair of sites.
MAX_CELLS = 10_000_000
MAX_COLUMNS = MAX_TABLE_SITES + 20
MAX_LINES = 2_000_000
MAX_SHEET_ROWS = 16_000
MAX_TABLES = 50
MAX_JSON_DEPTH = 50
TOO_MANY_SITES = f"There are more than {MAX_SITES:,} sites, which is the limit."


def read_file(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file that is within the size limit."""
    try:
        check_size(Path(path).stat().st_size, f"The file {str(path)!r}")
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)  # A pipe does not know its size.
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {str(path)!r}: {reason}.") from None
    check_size(len(data), f"The file {str(path)!r}")
    return data


def check_size(size: int, what: str = "The file") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")


def check_site_count(count: int, with_tables: bool = False) -> None:
    if not MIN_SITES <= count <= MAX_SITES:
        raise InputError(f"A network needs {MIN_SITES} to {MAX_SITES:,} sites, not {count:,}.")
    if with_tables and count > MAX_TABLE_SITES:
        raise InputError(
            f"Costs given link by link are limited to {MAX_TABLE_SITES:,} sites, not {count:,}. "
            "Give coordinates instead."
        )
