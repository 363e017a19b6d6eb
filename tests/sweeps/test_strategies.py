import pytest

import ringstar as rs
from ringstar.model import Control
from ringstar.plots.sweep import strategy_figure
from ringstar.sweeps.strategies import even_values, map_strategies
from tests import brute_force

INSTANCE = rs.generate(6, seed=3)
TITLES = {"downtime": "Days", "max_hubs": "Hubs"}


def test_each_cell_names_the_strategy_that_brute_force_finds_cheaper():
    heard = []
    axes = {"downtime": [0, 2000], "max_hubs": [3, 4, 6]}
    found = map_strategies(
        INSTANCE, axes, 31, control=Control(iterations=50, on_progress=heard.append)
    )
    assert found.exact
    assert heard[0].verdict.endswith("of 6 points priced")
    for cell in found.cells:
        instance = INSTANCE.replace(max_hubs=cell.point["max_hubs"])
        for result in (cell.resilient, cell.survivable):
            assert result.cost == pytest.approx(brute_force.optimum(instance, result.variant))
        assert cell.decided
    traces = {t.name: t.customdata for t in strategy_figure(found, TITLES).data if t.name}
    assert traces == {
        "Resilient is cheaper": ("1", "2"),
        "Survivable is cheaper": ("4", "5"),
        "No valid design": ("0", "3"),
    }


def test_the_heuristic_decides_nothing_and_its_points_are_hollow():
    found = map_strategies(
        INSTANCE, {"downtime": [0, 9]}, 31, "heuristic", control=Control(iterations=50)
    )
    assert all(cell.winner and not cell.decided for cell in found.cells)
    resilient, _ = strategy_figure(found, TITLES).data
    assert resilient.y == tuple(cell.resilient.cost for cell in found.cells)
    assert set(resilient.marker.symbol) == {"circle-open"}


def test_a_range_goes_upwards():
    with pytest.raises(rs.InputError, match="from 5 to 5"):
        even_values("downtime", 5, 5, 3)
