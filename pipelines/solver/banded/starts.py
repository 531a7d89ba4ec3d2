"""Points from which an interior point method can start, and the design that one is heading for."""

import numpy as np

from pipelines.solver.banded.newton import Point
from pipelines.solver.banded.program import BandedProgram


def design_weight(program: BandedProgram) -> float:
    """Of a design variable's bound on the central path. It stands for many steps, so it gets more room."""
    return max(1.0, 1e-3 * len(program.wanted))


def first_point(program: BandedProgram, guess: np.ndarray, usual_flow: float, usual_price: float) -> Point:
    """From a guess of the design, within its bounds. It keeps no row."""
    point = Point.zero(program)
    _place(point, program, guess)
    slacks = point.pairs.slacks
    ratings = (program.per_rating * guess[program.rating])[:, None]
    product = usual_flow * usual_price
    slacks.flow_lower[:] = product / (np.abs(program.flow_costs) + usual_price)
    slacks.flow_lower[program.levels] = np.inf
    slacks.flow_lower[program.rated] = np.minimum(slacks.flow_lower[program.rated], ratings / 2)
    slacks.flow_upper[:] = ratings - slacks.flow_lower[program.rated]
    duals = point.pairs.duals
    duals.flat[:] = product / slacks.flat
    duals.design_lower[:] *= design_weight(program)
    duals.design_upper[:] *= design_weight(program)
    return point


def carried_point(point: Point, old: BandedProgram, new: BandedProgram, guess: np.ndarray, was: np.ndarray) -> Point:
    """The same point in a program with other sites. `was` is each design variable's old number, or else -1."""
    carried = Point.zero(new)
    for now, before in ((carried.pairs.slacks, point.pairs.slacks), (carried.pairs.duals, point.pairs.duals)):
        now.flow_lower[:] = before.flow_lower
        now.flow_upper[:] = before.flow_upper
    carried.prices = point.prices
    slacks, duals = point.pairs.flat
    gap_share = slacks @ duals / (np.abs(old.design_costs) @ point.design + slacks @ duals)
    design = point.design[was]
    is_kept = (was >= 0) & (new.lower < design) & (design < new.upper)
    _place(carried, new, np.where(is_kept, design, new.lower + gap_share * (guess - new.lower)))
    products = point.pairs.slacks.design_lower * point.pairs.duals.design_lower
    usual_product = np.median(products) if len(products) else slacks @ duals / len(slacks)
    for side in ("design_lower", "design_upper"):
        old_products = np.full(len(old.lower), usual_product)
        old_products[old.free] = getattr(point.pairs.slacks, side) * getattr(point.pairs.duals, side)
        new_products = np.where(is_kept, old_products[was], usual_product)[new.free]
        getattr(carried.pairs.duals, side)[:] = new_products / getattr(carried.pairs.slacks, side)
    return carried


def _place(point: Point, program: BandedProgram, design: np.ndarray) -> None:
    point.design = design
    point.pairs.slacks.design_lower[:] = (design - program.lower)[program.free]
    point.pairs.slacks.design_upper[:] = (program.upper - design)[program.free]


def at_bounds(program: BandedProgram, point: Point, guess: np.ndarray, usual_cost: float) -> np.ndarray:
    """The point's design, with each variable that is heading for a bound put there.

    The slack of such a bound dies away, and its dual does not. Both are measured by the variable's first guess. A
    higher `usual_cost` asks for clearer signs.
    """
    free = program.free
    usual_slacks = (guess - program.lower)[free]
    per_dual = usual_slacks**2 / usual_cost
    slacks = point.pairs.slacks
    duals = point.pairs.duals
    design = np.clip(point.design, program.lower, program.upper)
    design[free] = np.where(slacks.design_upper < per_dual * duals.design_upper, program.upper[free], design[free])
    design[free] = np.where(slacks.design_lower < per_dual * duals.design_lower, program.lower[free], design[free])
    return design
