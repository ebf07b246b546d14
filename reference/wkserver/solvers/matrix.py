"""Linear programs in standard form, with a sparse matrix."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Exacts = NDArray[np.object_]
"""An array of `int` and `Fraction`."""


@dataclass(frozen=True)
class Matrix:
    """A sparse matrix of small integers, which multiplies exact vectors exactly."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    entries: Indices

    def times(self, vector: Exacts) -> Exacts:
        """The product of the matrix with an exact vector."""
        product = np.zeros(self.shape[0], dtype=object)
        np.add.at(product, self.rows, self.entries.astype(object) * vector[self.columns])
        return product

    def transposed(self) -> "Matrix":
        """The matrix with its rows and columns exchanged."""
        return Matrix((self.shape[1], self.shape[0]), self.columns, self.rows, self.entries)


@dataclass(frozen=True)
class FloatProgram:
    """Minimize costs·x subject to matrix·x = targets and lower ≤ x ≤ upper."""

    matrix: Matrix
    costs: Floats
    targets: Floats
    lower: Floats
    upper: Floats


def sparse(a: Matrix) -> "csc_array[np.float64]":
    """The matrix as SciPy takes it."""
    from scipy.sparse import csc_array  # It is slow to import.

    return csc_array((a.entries.astype(np.float64), (a.rows, a.columns)), shape=a.shape)
