"""However a file is mangled, the outcome is an instance or an input error."""

import io
import json
import random
import re
import zipfile

import pytest

from ringstar.formats import instance_csv, samples
from ringstar.formats.site_csv import TEMPLATE
from ringstar.model import InputError, Instance
from tests.formats import test_cost_tables, test_counted, test_geojson, test_tsplib, test_workbooks
from tests.formats.sheets import read_text, workbook
from tests.formats.test_site_lists import SAME
from tests.support import awkward_instance

ROUNDS = 1200
TEXTS = {
    "sites": [TEMPLATE, samples.find("eight-sites").path.read_text(), *SAME.values()],
    "costs": [
        *map(test_cost_tables.lines, test_cost_tables.SAME.values()),
        *(
            instance_csv(awkward_instance(k, 4).replace(blocked_links=[("s0", "s1")]))
            for k in (0, 1)
        ),
    ],
    "tsplib": [
        test_tsplib.PLAIN,
        test_tsplib.PLAIN.replace("EUC_2D", "GEO"),
        *(test_tsplib.EXPLICIT.format(*layout) for layout in test_tsplib.LAYOUTS.items()),
    ],
    "counted": [test_counted.POINTS, test_counted.CLASS_TWO, test_counted.MATRICES],
}
PIECES = [
    *'\n\n\n,,;\t "#-.:%|09\0é²٣',
    *[
        "",
        "nan",
        "inf",
        "1e999",
        "-1",
        "1,234",
        "1.234",
        "x",
        "lat",
        "name",
        "from",
        "to",
        "EOF",
        "DIMENSION: 3",
        "\nstar costs\n",
    ],
    *(
        "9" * 5000,
        "\n# metric: EUC_3D\n",
        "\n# decimal: x\n",
        "\nDISPLAY_DATA_SECTION\n",
        "\nlinks\n",
    ),
]
JSON_VALUES = [
    None,
    True,
    -1,
    10**400,
    1e308,
    "",
    "Point",
    "Feature",
    [],
    [[]],
    [1, 2],
    {},
    {"a": 1},
]


def mangled(text, chance):
    parts = re.split(chance.choice([r"(\W)", r"(\W)", r"(\n)"]), text)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(len(parts))
        piece = chance.choice([chance.choice(PIECES), chance.choice(parts), ""])
        parts[at : at + chance.choice([0, 1, 1, 3, 20])] = [piece]
    return "".join(parts)


def mangled_json(value, chance):
    if chance.random() < 0.03:
        return chance.choice(JSON_VALUES)
    if isinstance(value, dict):
        return {k: mangled_json(v, chance) for k, v in value.items() if chance.random() > 0.02}
    return [mangled_json(v, chance) for v in value] if isinstance(value, list) else value


def check_outcomes(files):
    outcomes = set()
    for content in files:
        try:
            outcomes.add(type(read_text(content)[0]))
        except InputError:
            outcomes.add(InputError)
        except Exception as error:
            error.add_note(repr(content)[:2000])
            raise
    assert outcomes == {Instance, InputError}


@pytest.mark.parametrize("family", TEXTS)
def test_mangled_text(family):
    chance = random.Random(family)
    check_outcomes(mangled(chance.choice(TEXTS[family]), chance) for _ in range(ROUNDS))


def test_mangled_bytes():
    chance = random.Random(0)

    def damaged():
        data = bytearray(TEMPLATE.encode(chance.choice(["utf-8", "utf-16", "utf-16-be"])))
        for _ in range(chance.randrange(4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        return bytes(data[: chance.choice([None, chance.randrange(len(data))])])

    check_outcomes(damaged() for _ in range(ROUNDS // 4))


def test_mangled_geojson():
    chance, record = random.Random(0), json.loads(test_geojson.collection(*test_geojson.POINTS))
    check_outcomes(json.dumps(mangled_json(record, chance)) for _ in range(ROUNDS))


def test_mangled_workbooks():
    chance = random.Random(0)
    source = zipfile.ZipFile(io.BytesIO(workbook(A=test_workbooks.SITES, B=test_workbooks.MATRIX)))

    def damaged():
        data, victim = io.BytesIO(), chance.choice(source.namelist())
        with zipfile.ZipFile(data, "w") as book:
            for name in source.namelist():
                text = source.read(name).decode()
                book.writestr(name, mangled(text, chance) if name == victim else text)
        return data.getvalue()

    check_outcomes(damaged() for _ in range(ROUNDS // 10))
