"""Orders of genetic markers: `fragments/` is `order`, and `linkage/` is `linkage_map`."""

from copath.markers.fragments.ordering import order
from copath.markers.fragments.result import Ordering

__all__ = ["Ordering", "order"]
