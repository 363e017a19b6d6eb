"""Recognises a file by its content and hands it to its reader."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

from ringstar.formats.cells import SEPARATORS, split_text
from ringstar.formats.counted import counted_format, read_thesis, read_two_matrices
from ringstar.formats.findings import Findings, Hints
from ringstar.formats.geojson import json_site_table
from ringstar.formats.json_data import load_json
from ringstar.formats.limits import TOO_MANY_SITES, read_file
from ringstar.formats.options import ROUNDED_TO_ZERO, InstanceOptions, check_rounding
from ringstar.formats.project import Project
from ringstar.formats.project_file import is_project, project_from_json
from ringstar.formats.spreadsheet import (
    MoreCosts,
    read_cost_file,
    read_site_table,
    read_spreadsheet,
)
from ringstar.formats.table import read_sheets
from ringstar.formats.text import decode, issue_warning
from ringstar.formats.tsplib import looks_like_tsplib, read_tsplib
from ringstar.formats.workbook import is_workbook, workbook_sheets
from ringstar.model import InputError, Instance
from ringstar.model.arrays import Floats
from ringstar.model.instance import MAX_SITES

FilePath = str | os.PathLike[str]
_START = 100_000  # Enough characters to tell the formats apart.
_JSON = re.compile(r"\s*(//.*\n\s*)?(\{\s*[\"'}/]|\[\s*[\[\]{])")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|kml)", re.I)


def read(
    path: FilePath,
    *,
    ring_costs: FilePath | None = None,
    star_costs: FilePath | None = None,
    **options: Any,
) -> Instance:
    """The instance in a file of any format in docs/formats.md, which is told by its content.

    `ring_costs` and `star_costs` are further files, each a matrix or a list of links. `options`
    are those of `InstanceOptions`, and the hints of `read_bytes`. Bad input raises `InputError`;
    input that is used but may have been misunderstood gives an `InputWarning`.
    """
    ring, star = (None if file is None else read_file(file) for file in (ring_costs, star_costs))
    return read_bytes(read_file(path), Path(path).name, ring_costs=ring, star_costs=star, **options)


def read_bytes(
    data: bytes,
    filename: str = "",
    *,
    ring_costs: bytes | None = None,
    star_costs: bytes | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    **options: Any,
) -> Instance:
    r"""As `read`, for a file's content. `filename` gives a title and is never opened.

    Four hints settle what a table leaves open: its `encoding`, its `decimal` mark ("point" or
    "comma"), the `sheet` with the sites, and `columns`, such as {"x": "Across", "y": "Up"}.

    >>> instance = read_bytes(b"Site;X;Y\n007;0;0\nNA;1,5;0\nC;1,5;2", alpha=4)
    >>> instance.names, float(instance.ring_cost(0, 2))
    (('007', 'NA', 'C'), 10.0)
    """
    changes, findings = InstanceOptions.from_keywords(**options), Findings()
    hints = Hints(encoding, decimal, sheet, columns or {})
    found = understand(data, filename, hints, findings, ring_costs, star_costs)
    instance = changes.apply(found.instance if isinstance(found, Project) else found, findings.warn)
    for message in findings.warnings:
        if message != ROUNDED_TO_ZERO or instance.rounding == "tsplib":
            issue_warning(message)
    return instance


def understand(
    data: bytes,
    filename: str,
    hints: Hints,
    findings: Findings,
    ring_costs: bytes | None = None,
    star_costs: bytes | None = None,
) -> Instance | Project:
    """What a file holds. How it was read, and every warning, goes into `findings`."""

    def more_costs(names: list[str]) -> dict[str, Floats]:
        tables: dict[str, Floats] = {}
        for kind, costs in (("ring", ring_costs), ("star", star_costs)):
            if costs is not None:
                with _errors_in(f"{kind.title()} costs"):
                    sheets = read_sheets(costs, hints.encoding, findings.warn)
                    tables |= read_cost_file(sheets, kind, names, hints, findings)
        return tables

    with _errors_in(filename):
        found = _recognise(data, hints, findings, more_costs)
    if isinstance(found, Project):
        return found
    if not found.title:
        found = found.replace(title=PurePath(filename).stem)
    check_rounding(found, findings.warn)
    return found


@contextmanager
def _errors_in(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not source:
            raise
        raise InputError(f"{source}: {error}") from None


def _recognise(
    data: bytes, hints: Hints, findings: Findings, more_costs: MoreCosts
) -> Instance | Project:
    if is_workbook(data):
        findings.format = "Excel workbook"
        return read_spreadsheet(workbook_sheets(data), hints, findings, more_costs)
    text = decode(data, hints.encoding, findings.warn)
    start = text[:_START]
    if _JSON.match(start):
        return _read_json(text, hints, findings, more_costs)
    if _MARKUP.match(start):
        raise InputError("This is XML or a web page. Save the sites as CSV, .xlsx or GeoJSON.")
    if looks_like_tsplib(start):
        findings.format, instance = "TSPLIB file", read_tsplib(text, findings.warn)
    elif (counted := counted_format(start)) == "thesis":
        findings.format, instance = "Numbered points, as in the thesis", read_thesis(text)
    elif counted:
        findings.format, instance = "Ring and star matrices", read_two_matrices(text)
    else:
        sheet = split_text(text)
        findings.format = f"Table separated by {SEPARATORS[sheet.separator]}"
        return read_spreadsheet([sheet], hints, findings, more_costs)
    tables = more_costs(list(instance.names))
    return instance.replace(**tables) if tables else instance


def _read_json(
    text: str, hints: Hints, findings: Findings, more_costs: MoreCosts
) -> Instance | Project:
    if text.count('"Point"') > MAX_SITES:
        raise InputError(TOO_MANY_SITES)
    record = load_json(text)
    if is_project(record):
        findings.format = "Ringstar project"
        project = project_from_json(record, findings.warn)
        if tables := more_costs(list(project.instance.names)):
            return project.replace(instance=project.instance.replace(**tables), design=None)
        return project
    table = json_site_table(record, findings.warn)
    findings.format = "GeoJSON points" if table.row_word == "Feature" else "JSON list of sites"
    return read_site_table(table, hints, findings, more_costs)
