"""The compiled twins, or None if the package was installed without a compiler."""

from typing import Any

twins: Any
try:
    from . import _twins as twins
except ImportError:
    twins = None
