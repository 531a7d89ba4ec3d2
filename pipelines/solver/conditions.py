"""A problem's conditions: all but its fixed costs. They decide which plans are allowed, and what each delivers."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from pipelines.solver.discs import discs_of
from pipelines.solver.problem import Problem
from pipelines.solver.search.region import Region

_ROUNDING_UNITS = 1e-6


def conditions_digest(problem: Problem, names: list[str]) -> str:
    """The same for two problems that differ only in fixed costs, and call their sites and parts the same."""
    link = problem.link and replace(problem.link, annual_cost_usd=np.isfinite(problem.link.annual_cost_usd))
    free = replace(problem, objective=problem.objective.without_fixed_costs(), annual_cost_usd=np.empty(0), link=link)
    found = hashlib.sha256()
    for part in _contents([free, names]):
        found.update(part)
    return found.hexdigest()[:20]


def _contents(value: Any) -> Iterator[Any]:
    """As buffers. It takes every field, so that a new one counts unless it is left out above."""
    if is_dataclass(value):
        yield type(value).__name__.encode()
        for field in fields(value):
            yield from _contents(getattr(value, field.name))
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield np.ascontiguousarray(value).reshape(-1).view(np.uint8)
    elif isinstance(value, tuple | list):
        yield f"({len(value)}".encode()
        for item in value:
            yield from _contents(item)
    else:
        yield f"{value!r},".encode()


class Rules:
    """What a problem asks of any plan, whatever that costs or delivers: totals, caps, limits and the radius."""

    def __init__(self, problem: Problem) -> None:
        self._is_continuous = problem.continuous
        self._region = Region(problem, problem.built_units, problem.caps, problem.rows(np.inf))
        self._discs = discs_of(problem)

    def allow(self, units: np.ndarray) -> bool:
        is_whole = self._is_continuous or np.abs(units - units.round()).max() < _ROUNDING_UNITS
        is_collected = all(discs.holds[units[discs.sites] > 0].all(axis=0).any() for discs in self._discs)
        return bool(is_whole and is_collected and self._region.holds(units))
