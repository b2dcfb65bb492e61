"""Vectors of linear expressions, and a HiGHS model to put them in."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.errors import CozebError

Quantity: TypeAlias = "Linear | Floats | float"
DEVEX_PRICING = 1
"""Several times as fast as HiGHS's own choice, on a year of hours."""
MOST_WARM_ITERATIONS, UNLIMITED_ITERATIONS = 14_000, 2**31 - 1
"""A start from the last solution forgoes presolve, and far from it can take many times as long."""
ADVICE = "Check the study for prices or sizes that are far out of scale."


class NoSolutionError(CozebError):
    """The limits contradict each other, or the solver gave up."""


def _check(status: Any, what: str) -> None:
    """HiGHS raises nothing: a call that it refuses leaves the model as it was."""
    if status.name == "kError":
        raise NoSolutionError(f"HiGHS refused {what} of the plant's linear programme. {ADVICE}")


@dataclass(frozen=True, eq=False)
class Linear:
    """Entry i is `constant[i]` plus factor × column, for each term whose row is i.

    Arithmetic is NumPy's: entry by entry, with a vector of one entry standing for any length.
    """

    rows: Ints
    columns: Ints
    factors: Floats
    constant: Floats

    __array_ufunc__ = None  # so that `array * linear` comes here

    def __len__(self) -> int:
        return len(self.constant)

    @property
    def is_constant(self) -> bool:
        return not len(self.rows)

    def stretched(self, count: int) -> "Linear":
        if len(self) == count:
            return self
        if len(self) != 1:
            raise ValueError(f"{len(self)} entries do not match {count}")
        return Linear(
            np.repeat(np.arange(count), len(self.rows)),
            np.tile(self.columns, count),
            np.tile(self.factors, count),
            np.repeat(self.constant, count),
        )

    def __add__(self, other: Quantity) -> "Linear":
        other = linear(other)
        count = max(len(self), len(other))
        left, right = self.stretched(count), other.stretched(count)
        return Linear(
            np.concatenate([left.rows, right.rows]),
            np.concatenate([left.columns, right.columns]),
            np.concatenate([left.factors, right.factors]),
            left.constant + right.constant,
        )

    def __mul__(self, factor: Floats | float) -> "Linear":
        full = self.stretched(max(len(self), np.size(factor)))
        each = np.broadcast_to(factor, len(full))
        return Linear(full.rows, full.columns, full.factors * each[full.rows], full.constant * each)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Quantity) -> "Linear":
        return self + other * -1.0

    def __rsub__(self, other: Quantity) -> "Linear":
        return self * -1.0 + other

    def __truediv__(self, divisor: Floats | float) -> "Linear":
        return self * (1 / divisor)

    def __getitem__(self, entries: Any) -> "Linear":
        picked = np.atleast_1d(np.arange(len(self))[entries])
        if len(picked) == 1:  # a tariff picks hundreds singly, and a matrix for each is slow
            own = self.rows == picked[0]
            rows = np.zeros(own.sum(), int)
            return Linear(rows, self.columns[own], self.factors[own], self.constant[picked])
        terms = self.matrix()[picked].tocoo()
        return Linear(terms.row, terms.col, terms.data, self.constant[picked])

    def sum(self) -> "Linear":
        total = self.constant.sum(keepdims=True)
        return Linear(np.zeros_like(self.rows), self.columns, self.factors, total)

    def matrix(self) -> Any:
        from scipy.sparse import csr_array

        shape = (len(self), self.columns.max(initial=0) + 1)
        return csr_array((self.factors, (self.rows, self.columns)), shape=shape)


def linear(quantity: Quantity) -> Linear:
    if isinstance(quantity, Linear):
        return quantity
    nothing = np.empty(0, int)
    return Linear(nothing, nothing, np.empty(0), np.atleast_1d(np.asarray(quantity, float)))


class Model:
    """It may be added to and solved again, which starts from the last solution."""

    def __init__(self) -> None:
        import highspy

        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self.set_option("output_flag", False)
        self.set_option("simplex_dual_edge_weight_strategy", DEVEX_PRICING)
        self._solution = np.empty(0)

    @property
    def variable_count(self) -> int:
        return int(self._highs.getNumCol())

    def has_option(self, name: str) -> bool:
        """Return whether the installed release of HiGHS knows an option."""
        status, _ = self._highs.getOptionType(name)
        return bool(status.name == "kOk")

    def set_option(self, name: str, value: float) -> None:
        if self._highs.setOptionValue(name, value).name != "kOk":
            raise ValueError(f"HiGHS {self._highs.version()} refused the option {name} = {value}")

    def variables(
        self, count: int, low: Floats | float = 0, high: Quantity = np.inf, *, whole: bool = False
    ) -> Linear:
        first, most = self.variable_count, linear(high)
        ends = (low, most.constant if most.is_constant else np.inf)
        _check(self._highs.addVars(count, *(np.zeros(count) + end for end in ends)), "a variable")
        entries = np.arange(count)
        added = Linear(entries, first + entries, np.ones(count), np.zeros(count))
        if whole:
            self.set_whole(added, is_whole=True)
        if not most.is_constant:
            self.at_most(added, most)
        return added

    def set_range(self, variables: Linear, low: Floats | float, high: Floats | float) -> None:
        """Of a vector just as `variables` gave it, or of entries picked from one."""
        zero = np.zeros(len(variables))
        ends = (zero + low, zero + high)
        _check(self._highs.changeColsBounds(len(variables), variables.columns, *ends), "a range")

    def set_whole(self, variables: Linear, *, is_whole: bool) -> None:
        """Say whether variables, given as for `set_range`, take only whole numbers."""
        kinds = np.full(len(variables), is_whole, np.uint8)
        status = self._highs.changeColsIntegrality(len(variables), variables.columns, kinds)
        _check(status, "a whole variable")

    def fix(self, variables: Linear, values: Floats | float) -> None:
        """As `set_range`, at these values, which `value` then gives for them."""
        self.set_range(variables, values, values)
        if len(self._solution) > variables.columns.max():
            self._solution[variables.columns] = values

    def at_most(self, smaller: Quantity, larger: Quantity) -> None:
        self._add_rows(linear(smaller) - larger, -np.inf)

    def equal(self, left: Quantity, right: Quantity) -> None:
        self._add_rows(linear(left) - right, 0)

    def _add_rows(self, rows: Linear, low: float) -> None:
        """Hold each entry from `low` to zero."""
        terms = rows.matrix()
        terms.eliminate_zeros()
        ends = (low - rows.constant, -rows.constant)
        entries = (terms.nnz, terms.indptr, terms.indices, terms.data)
        _check(self._highs.addRows(len(rows), *ends, *entries), "a limit")

    def minimise(self, objective: Quantity) -> float:
        total, count = linear(objective).sum(), self.variable_count
        costs = np.bincount(total.columns, total.factors, count).astype(float)
        _check(self._highs.changeColsCost(count, np.arange(count), costs), "a cost")
        _check(self._highs.changeObjectiveOffset(float(total.constant[0])), "a cost")
        is_warm = self._highs.getBasis().valid
        if not (is_warm and self._solves(MOST_WARM_ITERATIONS)):
            _check(self._highs.clearSolver(), "a fresh start")
            if not self._solves(UNLIMITED_ITERATIONS):
                raise NoSolutionError(
                    f"The plant's linear programme has no solution (HiGHS: {self._status}). "
                    f"{ADVICE}"
                )
        self._solution = np.array(self._highs.getSolution().col_value)
        return float(self.value(total)[0])

    def search(self) -> None:
        """Solve for the last objective, as far as the options allow.

        `value` then gives the best solution found, or if there is none the one before.
        """
        _check(self._highs.run(), "the search")
        if (solution := self._highs.getSolution()).value_valid:
            self._solution = np.array(solution.col_value)

    def _solves(self, most_iterations: int) -> bool:
        self.set_option("simplex_iteration_limit", most_iterations)
        return self._highs.run().name != "kError" and self._status == "Optimal"

    @property
    def _status(self) -> str:
        return str(self._highs.modelStatusToString(self._highs.getModelStatus()))

    def value(self, quantity: Quantity) -> Floats:
        """In the last solution."""
        of = linear(quantity)
        terms = of.factors * self._solution[of.columns]
        return of.constant + np.bincount(of.rows, terms, len(of))

    def slopes(self, variables: Linear) -> Floats:
        """How the least objective changes with each of some variables that are held fixed."""
        return np.array(self._highs.getSolution().col_dual)[variables.columns]
