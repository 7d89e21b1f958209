#include <hereditas/base/format.h>

#include <cmath>

#include "files.h"
#include "input_limits.h"
#include "settings.h"

namespace hereditas::input
{
  MeshSettings
  read_mesh(Section &section, const ValueParser &parser, std::vector<std::string> &notes)
  {
    MeshSettings mesh;
    const std::vector<double> lower = parser.number_per_direction(section["Lower corner"]);
    const std::vector<double> upper = parser.number_per_direction(section["Upper corner"]);
    const std::vector<double> cells = parser.number_per_direction(section["Cells"]);
    for (unsigned int d = 0; d < parser.dimension(); ++d)
      {
        mesh.lower_corner[d] = lower[d];
        mesh.upper_corner[d] = upper[d];
        mesh.cells[d] = whole_number(cells[d], section["Cells"], 1, limits::unknowns);

        Entry &corner =
          section[section["Upper corner"].is_default() ? "Lower corner" : "Upper corner"];
        if (upper[d] <= lower[d])
          corner.fail("the upper corner must lie above the lower one, but " +
                      std::string(1, "xyz"[d]) + " runs from " + exact_text(lower[d]) + " to " +
                      exact_text(upper[d]));
        if (!std::isnormal(upper[d] - lower[d]))
          corner.fail("the width of the box is outside the range of double precision");
      }
    mesh.refinements = parser.integer(section["Refinements"], 0, 30);

    if (Entry &file = section["File"]; !file.text().empty())
      {
        mesh.file =
          std::filesystem::canonical(locate_file(file.directory, file.text(), file.origin()));
        // The record of used parameters has to run from any directory.
        file.store(mesh.file.string());
        for (const char *box_entry : {"Lower corner", "Upper corner", "Cells"})
          if (!section[box_entry].is_default())
            notes.push_back(section[box_entry].origin() +
                            ": this has no effect on the mesh from Mesh/File.");
      }
    return mesh;
  }

  ElementSettings
  read_element(Section &section, const ValueParser &parser)
  {
    ElementSettings element;
    element.family = choice<Family>(section["Family"]);

    const auto [lowest, highest] = degree_range(element.family);
    if (const double degree = std::round(parser.number(section["Degree"]));
        degree < lowest || degree > highest)
      section["Degree"].fail(name(element.family) + " has the degrees " + std::to_string(lowest) +
                             " to " + std::to_string(highest) + ", not " + exact_text(degree));
    element.degree = parser.integer(section["Degree"], lowest, highest);

    if (Entry &shape = section["Shape parameter"]; !shape.is("auto"))
      {
        if (element.family != Family::c_bezier && element.family != Family::h_bezier)
          shape.fail("only c-bezier and h-bezier have a shape parameter; leave it at auto for " +
                     name(element.family));
        element.shape_parameter = parser.formula_per_direction(shape, Scope::cell_width);
      }

    element.stabilization = choice<Stabilization>(section["Stabilization"]);
    element.quadrature_points = parser.optional_integer(section["Quadrature points"], 1, 64);
    return element;
  }
} // namespace hereditas::input
