"""Reading, writing and generating instances."""

from ringstar.formats.generators import generate
from ringstar.formats.options import InstanceOptions
from ringstar.formats.reading import read, read_bytes

__all__ = ["InstanceOptions", "generate", "read", "read_bytes"]
