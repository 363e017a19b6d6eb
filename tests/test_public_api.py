import subprocess
import sys

import pytest

import ringstar


def test_every_public_name_is_there():
    assert all(callable(getattr(ringstar, name)) for name in ringstar.__all__)
    with pytest.raises(AttributeError, match="no attribute 'slove'"):
        ringstar.slove  # noqa: B018


def test_importing_loads_no_heavy_library():
    script = "import sys, ringstar; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"streamlit", "numba", "pandas", "plotly", "scipy", "pyscipopt", "pulp"}
