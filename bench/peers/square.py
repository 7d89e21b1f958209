"""What the FEniCSx peers share: biquadratic elements on a square, assembled once."""
import sys
from collections.abc import Callable, Iterator

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc
from scipy.sparse import csr_matrix

# With one right side at a time, CHOLMOD's simplicial factors are faster than its supernodal ones,
# MUMPS, UMFPACK and SuperLU, and as fast as PETSc's own.
PETSc.Options()["mat_cholmod_factor"] = "simplicial"

BATCH = 48


def cells_and_steps() -> tuple[int, int]:
    return int(sys.argv[1]), int(sys.argv[2])


class Square:
    """The matrices and the load of f = 1, without the unknowns that a Dirichlet condition fixes."""

    def __init__(self, side: float, cells: int, dirichlet: bool) -> None:
        domain = mesh.create_rectangle(MPI.COMM_SELF, [np.zeros(2), np.full(2, side)],
                                       [cells, cells], mesh.CellType.quadrilateral)
        space = fem.FunctionSpace(domain, ("Lagrange", 2))
        points = space.tabulate_dof_coordinates()[:, :2]
        inside = (abs(points - side / 2) < side / 2 - 1e-10).all(axis=1)
        free = np.flatnonzero(inside | (not dirichlet))

        def assemble(integrand: ufl.core.expr.Expr) -> csr_matrix:
            matrix = fem.petsc.assemble_matrix(fem.form(integrand * ufl.dx))
            matrix.assemble()
            return csr_matrix(matrix.getValuesCSR()[::-1])

        u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
        mass = assemble(u * v)[free]
        self.points = points[free]
        self.unit_load = mass @ np.ones(len(points))
        self.mass = mass[:, free].sorted_indices()
        stiffness = assemble(ufl.inner(ufl.grad(u), ufl.grad(v)))[free]
        self.stiffness = stiffness[:, free].sorted_indices()

    def print_value(self, u: np.ndarray, node: tuple[float, float], steps: int) -> None:
        print(steps, repr(u[np.linalg.norm(self.points - node, axis=1).argmin()]))


class Solver:
    """Solves with mass + factor * stiffness. A new factor reuses the symbolic factorisation."""

    def __init__(self, square: Square, factor: float) -> None:
        self.mass, self.stiffness = (
            PETSc.Mat().createAIJ(m.shape, csr=(m.indptr, m.indices, m.data), comm=PETSc.COMM_SELF)
            for m in (square.mass, square.stiffness))
        self.matrix = self.mass.duplicate()
        self.factors = PETSc.PC().create(PETSc.COMM_SELF)
        self.factors.setOperators(self.matrix)
        self.factors.setType("cholesky")
        self.factors.setFactorSolverType("cholmod")
        self.solution, self.right_side = self.matrix.createVecs()
        self.factorise(factor)

    def factorise(self, factor: float) -> None:
        self.mass.copy(self.matrix, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        self.matrix.axpy(factor, self.stiffness, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        self.factors.setUp()

    def __call__(self, load: np.ndarray) -> np.ndarray:
        self.right_side.array = load
        self.factors.apply(self.right_side, self.solution)
        return self.solution.array.copy()


def history_sums(weights: Callable[[int], np.ndarray], past: np.ndarray) -> Iterator[np.ndarray]:
    """Yields weights(n)[:n] @ past[:n] for each row n, which the caller then fills.

    One product a step would read the whole past each time, and wait for memory. So the rows before
    a batch of steps go into one matrix product.
    """
    for first in range(0, len(past), BATCH):
        batch = [weights(n) for n in range(first, min(first + BATCH, len(past)))]
        earlier = np.array([row[:first] for row in batch]) @ past[:first]
        for n, row in enumerate(batch, first):
            yield earlier[n - first] + row[first:n] @ past[first:n]
