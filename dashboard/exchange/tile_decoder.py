"""The decoder of mapbox-vector-tile, made to load on a newly installed Windows.

That package imports pyclipper, which only its encoder uses. pyclipper needs Microsoft's C++ runtime
(MSVCP140.dll), which comes with neither Windows nor Python.
"""

import sys
from importlib import import_module
from types import ModuleType

try:
    import_module("pyclipper")
except ImportError:
    sys.modules["pyclipper"] = ModuleType("pyclipper")

decode = import_module("mapbox_vector_tile").decode
