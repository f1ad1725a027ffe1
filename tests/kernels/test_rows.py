"""The sparse product and substitutions against dense NumPy."""

import numpy as np
import pytest
from scipy import sparse

from windsim._kernels.rows import Rows

RANDOM = np.random.default_rng(4)
MATRIX, VECTOR = RANDOM.normal(size=(30, 30)) * (RANDOM.random((30, 30)) < 0.2), RANDOM.normal(size=30)


@pytest.mark.parametrize("matrix", [MATRIX, MATRIX[:7], 0 * MATRIX], ids=["square", "wide", "empty"])
def test_product(blas_threads, matrix):
    np.testing.assert_allclose(Rows(sparse.csr_array(matrix)).multiply(VECTOR), matrix @ VECTOR, atol=1e-14)


@pytest.mark.parametrize("backwards", [False, True])
def test_substitution(blas_threads, backwards):
    triangle, solution = np.triu(MATRIX, 1) if backwards else np.tril(MATRIX, -1), VECTOR.copy()
    Rows(sparse.csr_array(triangle)).substitute(solution, backwards)
    np.testing.assert_allclose(solution, np.linalg.solve(np.eye(30) + triangle, VECTOR))
