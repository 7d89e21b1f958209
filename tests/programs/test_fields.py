"""The VTU files, read back by meshio, against closed forms: on boxes and on Gmsh meshes."""
import unittest

import numpy as np

from slab import DIMENSIONS, Slab
from support import ProgramTest, cell_volumes, final_probes, frames, mesh_file, pieces, table


class Boxes(ProgramTest):
    def check_decaying_mode(self, dimension: int, family: str, degree: int, cells: int,
                            tolerance: float) -> None:
        """u = exp(-t) sin(k.x + 1) solves u_t = a Laplace(u) for a = 1/|k|^2."""
        k = np.array([1, 2, -1.5][:dimension])
        lower, upper = np.array([-1, 0.5, 0][:dimension]), np.array([1, 1.25, 0.5][:dimension])
        phase = " + ".join(f"({factor})*{name}" for factor, name in zip(k, "xyz"))
        output = self.solve({
            "Dimension": dimension,
            "Mesh/Lower corner": ", ".join(map(str, lower)),
            "Mesh/Upper corner": ", ".join(map(str, upper)),
            "Mesh/Cells": cells,
            "Element/Family": family,
            "Element/Degree": degree,
            "Equation/Diffusion": 1 / (k @ k),
            "Equation/Exact solution": f"exp(-t)*sin({phase} + 1)",
            "Boundary/Value": "exact",
            "Time/Relative tolerance": 1e-8,
            "Output/Times": 0.3})
        self.assertEqual(list(frames(output)), [0, 0.3, 1])
        for (time, frame), statistics in zip(frames(output).items(), table(output, "statistics")):
            (mesh,) = pieces(frame)
            u, volumes = mesh.point_data["u"], cell_volumes(mesh)
            exact = np.exp(-time) * np.sin(mesh.points[:, :dimension] @ k + 1)
            np.testing.assert_allclose(u, exact, rtol=0, atol=tolerance)
            np.testing.assert_allclose(mesh.point_data["exact"], exact, rtol=0, atol=1e-14)
            np.testing.assert_allclose(mesh.point_data["error"], u - exact, rtol=0, atol=1e-14)
            self.assertGreater(volumes.min(), 0)
            self.assertAlmostEqual(volumes.sum(), np.prod(upper - lower), delta=1e-12)
            self.assertGreaterEqual(len(volumes), (cells * degree)**dimension)

            integral = np.exp(1j - time) * np.prod(
                (np.exp(1j * k * upper) - np.exp(1j * k * lower)) / (1j * k))
            np.testing.assert_allclose(
                [statistics[name] for name in ("integral", "minimum", "maximum", "error_max")],
                [integral.imag, exact.min(), exact.max(), 0], rtol=0, atol=tolerance)

    def test_each_dimension(self) -> None:
        for dimension, family, degree, cells in (
                (1, "lagrange", 1, 40), (1, "b-spline", 4, 8), (2, "lagrange", 3, 5),
                (2, "b-spline", 3, 8), (2, "bernstein", 4, 3), (3, "lagrange", 2, 4),
                (3, "b-spline", 2, 5)):
            # Ten times the interpolation error, which is about (k h)^(p + 1) / (p + 1)! / 4^p.
            # Splines have fewer unknowns on the same cells, and 2^p takes the place of 4^p.
            tolerance = (10 * (2 / cells)**(degree + 1) / np.prod(range(1, degree + 2))
                         / (2 if family == "b-spline" else 4)**degree)
            with self.subTest(dimension=dimension, family=family):
                self.check_decaying_mode(dimension, family, degree, cells, tolerance)


class GmshMeshes(ProgramTest):
    def test_materials_and_tagged_boundaries_hold_a_polynomial(self) -> None:
        for name, family, degree, refinements in (
                ("lines", "lagrange", 3, 1),
                ("triangles", "lagrange", 1, 0), ("triangles", "lagrange", 2, 1),
                ("quadrilaterals", "lagrange", 4, 0), ("quadrilaterals", "bernstein", 3, 1),
                ("tetrahedra", "lagrange", 1, 2), ("tetrahedra", "lagrange", 2, 1),
                ("hexahedra", "lagrange", 1, 1), ("hexahedra", "lagrange", 3, 0),
                ("hexahedra", "bernstein", 3, 0)):
            with self.subTest(name, family=family, degree=degree):
                slab, dimension = Slab(name, degree), DIMENSIONS[name]
                probes = np.array([[0.31, 0.72, 0.4], [1, 0.5, 0.5], [2, 1, 1]])
                probes[:, dimension:] = 0
                output = self.solve({
                    **slab.settings(), "Element/Family": family, "Mesh/Refinements": refinements,
                    "Output/Probes": ";".join(",".join(map(str, probe[:dimension]))
                                              for probe in probes)})
                np.testing.assert_allclose(final_probes(output), slab.solution(probes, 0.5),
                                           rtol=0, atol=1e-7)
                (mesh,) = pieces(frames(output)[0.5])
                self.assertEqual(list(mesh.point_data), ["u"])
                np.testing.assert_allclose(mesh.point_data["u"], slab.solution(mesh.points, 0.5),
                                           rtol=0, atol=1e-7)
                self.assertGreater(cell_volumes(mesh).min(), 0)
                self.assertAlmostEqual(cell_volumes(mesh).sum(), 2, delta=1e-12)

    def test_refinements_show_the_full_order(self) -> None:
        for name, degree, coarse in (("triangles", 2, 1), ("quadrilaterals", 3, 0),
                                     ("tetrahedra", 2, 1), ("hexahedra", 2, 0)):
            with self.subTest(name):
                solution = "sin(x + y/2 + z/3)" if DIMENSIONS[name] == 3 else "sin(x + y/2)"
                errors = [table(self.solve({
                    "Dimension": DIMENSIONS[name],
                    "Mesh/File": mesh_file(name),
                    "Mesh/Refinements": refinements,
                    "Element/Degree": degree,
                    "Equation/Diffusion": "1 + x",
                    "Equation/Exact solution": f"(1 + t)*{solution}",
                    "Equation/Source": "manufactured",
                    "Boundary/Value": "exact",
                    "Boundary 13/Type": "neumann",
                    "Boundary 13/Value": "exact",
                    "Time/Scheme": "backward-euler",
                    "Time/Step": 0.5,
                    "Time/Relative tolerance": 1e-10,
                    "Output/Times": 1,
                    "Output/Format": "none"}), "statistics")[-1]
                    for refinements in (coarse, coarse + 1)]
                for norm, order in (("error_l2", degree + 1), ("error_h1", degree)):
                    self.assertGreater(np.log2(errors[0][norm] / errors[1][norm]), order - 0.25)


if __name__ == "__main__":
    unittest.main()
