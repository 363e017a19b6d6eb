"""How the search's kernels are compiled. All use of Numba's inner workings is in this file."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = hashlib.sha256(
    b"".join(
        path.read_bytes()
        for path in sorted(Path(__file__).parent.glob("*.py"))
        if b"@kernel" in path.read_bytes() or path.stem in ("compiled", "workspace")
    )
).hexdigest()


def kernel(function: Function) -> Function:
    """Compile on first use, cached on disk. A kernel releases the GIL and cannot allocate.

    One whose name starts with an underscore is for other kernels only, and so quicker to compile.
    """
    private = function.__name__.startswith("_")
    options: Any = {"no_cpython_wrapper": private, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # No folder is writable, so every process compiles for itself.
    else:
        # Numba watches only a kernel's own file, and would keep stale copies of its callees.
        compiled._cache._cache_file._source_stamp = _SOURCES
    # Otherwise each literal argument and each width of integer is compiled separately.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, named: template(tuple(map(_widest, args)), named)
    return compiled


def _widest(kind: types.Type) -> types.Type:
    kind = types.unliteral(kind)
    if isinstance(kind, types.Integer):
        return types.int64
    return types.float64 if isinstance(kind, types.Float) else kind


def is_ready(compiled: Any) -> bool:
    """Whether a kernel is loaded or on disk."""
    index = getattr(compiled._cache, "_cache_file", None)
    return bool(compiled.signatures or (index and index._load_index()))


def record_reader(dtype: np.dtype) -> Any:
    """A function for kernels, from an array's address and a flat index to the record there."""
    record = numba.from_dtype(dtype)

    def read(_: Any, address: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            start = builder.inttoptr(values[0], context.get_value_type(record))
            return builder.gep(start, [values[1]])

        return record(types.int64, types.int64), generate

    return intrinsic(read)


def _copy_bytes(_: Any, target: Any, source: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.raw_memcpy(builder, values[0], values[1], values[2], itemsize=1)
        return context.get_dummy_value()

    return types.void(target, source, types.int64), generate


copy_bytes: Any = intrinsic(_copy_bytes)
"""`copy_bytes(target, source, count)`, in a kernel, copies the start of one record to another."""
