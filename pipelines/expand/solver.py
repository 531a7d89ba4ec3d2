"""A Pyomo model held in HiGHS, so that it can be changed a little and solved again from where it was."""

import time
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from warehouse.errors import RunError

_SIMPLEX_COLUMNS = 10_000  # beyond this an interior point is faster from cold
_Status = highspy.HighsModelStatus
_STATUSES = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnboundedOrInfeasible: "infeasible",
    _Status.kUnbounded: "unbounded",
    _Status.kTimeLimit: "time_limit",
}


class NoOptimum(Exception):
    """A solve ended without an optimum. The status is `infeasible`, `unbounded` or `time_limit`."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


class Solver:
    def __init__(self, model: Any, deadline: float = np.inf) -> None:
        """`deadline` is on the clock of `time.monotonic`."""
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        self._deadline = deadline
        self._columns = {id(variable): i for i, variable in enumerate(form.columns)}
        self._rows = {id(row.constraint): i for i, row in enumerate(form.rows)}
        sides = np.array([row.bound_type for row in form.rows])
        limits = np.array(form.rhs, float)
        bounds = np.array([variable.bounds for variable in form.columns], float)
        lp = highspy.HighsLp()
        matrix = form.A.tocsc()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = form.c.toarray()[0]
        lp.offset_ = float(form.c_offset[0])
        lp.col_lower_ = np.nan_to_num(bounds[:, 0], nan=-np.inf)
        lp.col_upper_ = np.nan_to_num(bounds[:, 1], nan=np.inf)
        lp.row_lower_ = np.where(sides > 0, -np.inf, limits)
        lp.row_upper_ = np.where(sides < 0, np.inf, limits)
        lp.a_matrix_.start_ = matrix.indptr
        lp.a_matrix_.index_ = matrix.indices
        lp.a_matrix_.value_ = matrix.data
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.HandleKeyboardInterrupt = True
        self.highs.passModel(lp)

    def column(self, variable: Any) -> int:
        return self._columns[id(variable)]

    def bound(self, variable: Any, least: float, most: float) -> None:
        self.highs.changeColBounds(self.column(variable), least, most)

    def solve(self) -> float:
        """The least cost, in the model's units. Raises `NoOptimum` if there is none by the deadline."""
        left_s = max(0.0, self._deadline - time.monotonic())
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left_s)
        is_large_and_cold = self.highs.getNumCol() > _SIMPLEX_COLUMNS and not self.highs.getBasis().valid
        self.highs.setOptionValue("solver", "ipm" if is_large_and_cold else "choose")
        self.highs.solve()
        status = self.highs.getModelStatus()
        if status not in _STATUSES:
            raise RunError(f"HiGHS stopped with the status '{self.highs.modelStatusToString(status)}'.")
        if status != _Status.kOptimal:
            raise NoOptimum(_STATUSES[status])
        solution = self.highs.getSolution()
        self._values = solution.col_value
        self._reduced = solution.col_dual
        self._duals = solution.row_dual
        return self.highs.getObjectiveValue()

    def value(self, variable: Any) -> float:
        """A variable that no rule or cost mentions is zero."""
        column = self._columns.get(id(variable))
        return 0.0 if column is None else max(0.0, self._values[column])

    def total(self, terms: list[tuple[float, Any]]) -> float:
        return sum(coefficient * self.value(variable) for coefficient, variable in terms)

    def reduced_cost(self, variable: Any) -> float:
        """How much the least cost would change for each unit by which this variable were forced up."""
        return self._reduced[self.column(variable)]

    def dual(self, rule: Any) -> float:
        """How much the least cost would change for each unit by which this constraint's limit were raised."""
        row = self._rows.get(id(rule))
        return 0.0 if row is None else self._duals[row]
