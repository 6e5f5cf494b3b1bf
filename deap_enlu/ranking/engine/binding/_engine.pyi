from typing import Any

from deap_enlu.ranking import interfaces

HallIndex: type[interfaces.HallIndex]
Store: type[interfaces.Store]
Selector: type[interfaces.Selector]

def kernels() -> list[str]: ...
def active_kernel() -> str: ...
def use_kernel(name: str) -> None: ...
def sort_by_costs(
    items: list[Any], costs: bytes, count: int, by_costs: bool
) -> list[list[Any]]: ...

class Batch:
    def __init__(self, individuals: list[Any], sort: Any) -> None: ...
    def ordered_fronts(self, count: int, by_costs: bool) -> list[list[Any]]: ...
    def choose_once(self, count: int, by_costs: bool) -> list[Any]: ...

# These have the methods of their namesakes in `deap_enlu.rules`, without the checks.
AutoRule: type[Any]
CrowdingRule: type[Any]
DirectionsRule: type[Any]
