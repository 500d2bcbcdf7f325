"""Orders of markers from the fragments on which they were seen together."""

from copath.markers.ordering import order
from copath.markers.result import Ordering

__all__ = ["Ordering", "order"]
