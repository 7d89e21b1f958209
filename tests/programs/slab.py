"""A problem on the meshes of meshes/slab.geo whose solution the elements hold exactly."""
from dataclasses import dataclass

import numpy as np

from support import Settings, mesh_file

DIMENSIONS = {"lines": 1, "triangles": 2, "quadrilaterals": 2, "tetrahedra": 3, "hexahedra": 3}


@dataclass
class Slab:
    """u_t - div(a grad u) - div(a/2 grad u(t - 1/4)) = f with a = 1 and 4 in the two materials.

    The solution is u = (1 + t)(w + s^p + c (x - 1)^p) with s = y + z/2. The broken line w(x) has
    the flux 4 in both materials, and c is 0 for p = 1, where its term would add a jump in flux.
    The side x = 2 has a Robin condition, y = 1 a Neumann condition and the others are Dirichlet.
    """

    mesh: str
    degree: int

    def solution(self, points: np.ndarray, time: float) -> np.ndarray:
        x, y, z = points.T
        p = self.degree
        return (1 + time) * (np.minimum(4 * x, 3 + x) + (y + z / 2)**p + (p > 1) * (x - 1)**p)

    def settings(self) -> Settings:
        dimension, p, c = DIMENSIONS[self.mesh], self.degree, int(self.degree > 1)
        s, slope_squared = (("0", 0), ("y", 1), ("(y + z/2)", 1.25))[dimension - 1]
        shape = f"(min(4*x, 3 + x) + {s}^{p} + {c}*(x - 1)^{p})"
        laplacian = f"{p * (p - 1)}*({slope_squared}*{s}^{max(p - 2, 0)} + (x - 1)^{max(p - 2, 0)})"
        a = "if(material == 1, 1, 4)"
        flux_factor = f"{a}*((1 + t) + (0.75 + t)/2)"
        settings = {
            "Dimension": dimension,
            "Mesh/File": mesh_file(self.mesh),
            "Element/Degree": p,
            "Equation/Diffusion": a,
            "Equation/Delay 1/Lag": 0.25,
            "Equation/Delay 1/Diffusion": f"{a}/2",
            "Equation/History": f"(1 + t)*{shape}",
            "Equation/Source": f"{shape} - {flux_factor}*{laplacian}",
            "Boundary/Value": f"(1 + t)*{shape}",
            "Boundary 12/Type": "robin",
            "Boundary 12/Coefficient": 3,
            "Boundary 12/Value": f"{flux_factor}*{1 + c * p} + 3*(1 + t)*{shape}",
            "Time/End time": 0.5,
            "Time/Relative tolerance": 1e-9,
            "Output/Times": 0.5,
        }
        if dimension > 1:
            settings["Boundary 13/Type"] = "neumann"
            settings["Boundary 13/Value"] = f"{flux_factor}*{p}*{s}^{p - 1}"
        return settings
