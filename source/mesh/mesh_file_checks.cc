#include <hereditas/base/error.h>
#include <hereditas/input/describe.h>
#include <hereditas/input/samples.h>
#include <hereditas/input/words.h>
#include <hereditas/mesh/mesh_file_checks.h>

#include <algorithm>
#include <cassert>

#include "mesh_contact.h"

namespace hereditas::input
{
  namespace
  {
    using Doubt = std::optional<std::string>;

    const std::string inner_face_advice =
      "conditions hold only on the boundary, so model a source or a membrane inside the domain "
      "by a thin region, or cut a slit (Plugin(Crack))";

    bool
    has_id(const MeshDescription::Face &face, const BoundaryPart &part)
    {
      return std::find(face.ids.begin(), face.ids.end(), part.id) != face.ids.end();
    }

    /** The origin of the first formula that uses the variable `material`. */
    std::optional<std::string>
    use_of_material(const Problem &problem)
    {
      const Equation &equation = problem.equation;
      std::vector<Expression> formulas;
      const auto add = [&](const Coefficients &coefficients) {
        formulas.insert(formulas.end(), {coefficients.diffusion, coefficients.reaction});
        formulas.insert(formulas.end(), coefficients.velocity.begin(), coefficients.velocity.end());
      };
      add(equation.coefficients);
      for (const DelayTerm &delay : equation.delays)
        add(delay.coefficients);
      for (const MemoryTerm &memory : equation.memories)
        add(memory.coefficients);
      formulas.insert(formulas.end(), {equation.exact_solution.value_or(0.), equation.source,
                                       equation.initial_value, equation.history});
      for (const BoundaryPart &part : problem.boundary)
        formulas.insert(formulas.end(), {part.value, part.coefficient});

      std::vector<WrittenFormula> written;
      for (const FieldSettings &field : problem.fields)
        {
          if (field.name == "material" || problem.constants.count("material") > 0)
            return std::nullopt;
          for (const auto &data :
               {field.exact_solution, field.initial_value, field.history, field.initial_rate})
            formulas.push_back(data.value_or(0.));
          written.push_back(field.equation);
          for (const FieldBoundary &condition : field.boundary)
            written.insert(written.end(), {condition.value, condition.coefficient});
        }

      for (const WrittenFormula &formula : written)
        if (has_word(formula.text, "material"))
          return formula.origin;
      for (const Expression &formula : formulas)
        if (formula.depends_on(variables::material))
          return formula.origin();
      return std::nullopt;
    }

    Doubt
    doubt_about_material(const Problem &problem, const gmsh::Mesh &mesh)
    {
      const std::optional<std::string> origin = use_of_material(problem);
      if (!origin)
        return std::nullopt;
      if (std::all_of(mesh.cells.begin(), mesh.cells.end(),
                      [](const MeshDescription::Cell &cell) { return cell.material == 0; }))
        return *origin +
               ": material is 0 everywhere, since no cell of the mesh has a physical tag. Put the "
               "regions in physical groups; in format 2, Mesh.SaveAll (-save_all) drops their "
               "tags.";
      if (!mesh.overlapping_groups)
        return std::nullopt;
      const auto [lower, higher] = *mesh.overlapping_groups;
      return *origin + ": cells of the mesh are in both of the physical groups " +
             std::to_string(lower) + " and " + std::to_string(higher) +
             ". There material is the lowest tag, and never " + std::to_string(higher) +
             "; put each cell in one group.";
    }

    Doubt
    doubt_about_contact(const Problem &problem, const gmsh::Mesh &mesh)
    {
      const std::optional<gmsh::Contact> contact = find_contact(mesh);
      if (!contact)
        return std::nullopt;
      const std::string start = problem.origin("Mesh/File") + ": ";
      const std::string place = " at " + position_text(contact->position, problem.dimension);
      const std::string cure = " in Gmsh, with Coherence or BooleanFragments.";
      if (contact->kind == gmsh::Contact::Kind::slit)
        return start + "cells touch" + place +
               " without sharing a face, so there is a wall between them. If this is a slit, put "
               "it in a physical group to say so. If not, join the parts" +
               cure;
      return start + "parts of the mesh " +
             (contact->kind == gmsh::Contact::Kind::touch ? "touch" : "overlap") + place +
             " but are not joined, so nothing flows from one into the other there. Join them" +
             cure;
    }

    bool
    lies_wholly_inside(const BoundaryPart &part, const gmsh::Mesh &mesh)
    {
      const auto is_of_part = [&](const MeshDescription::Face &face) { return has_id(face, part); };
      return !part.where &&
             std::any_of(mesh.tagged_inner_faces.begin(), mesh.tagged_inner_faces.end(),
                         is_of_part) &&
             std::none_of(mesh.tagged_faces.begin(), mesh.tagged_faces.end(), is_of_part);
    }

    Doubt
    doubt_about_inner_faces(const Problem &problem,
                            const BoundaryPart &part,
                            const gmsh::Mesh &mesh)
    {
      Samples centres;
      for (const MeshDescription::Face &face : mesh.tagged_inner_faces)
        if (has_id(face, part))
          centres.points.push_back(centre(mesh, face.vertices));
      if (centres.points.empty() || lies_wholly_inside(part, mesh))
        return std::nullopt;

      const std::vector<double> selected = centres.values(part.where.value_or(1.), 0.);
      for (std::size_t i = 0; i < selected.size(); ++i)
        if (selected[i] != 0.)
          return part.origin + ": this physical group has interior faces, as at " +
                 position_text(centres.points[i], problem.dimension) +
                 ", and they get no condition; " + inner_face_advice + ".";
      return std::nullopt;
    }

    gmsh::Mesh
    mesh_of(const Problem &problem)
    {
      assert(!problem.mesh.file.empty() && "the problem has a mesh file");
      return gmsh::read_mesh(problem.mesh.file, problem.dimension, problem.origin("Mesh/File"));
    }
  } // namespace

  std::vector<std::string>
  mesh_file_warnings(const Problem &problem)
  {
    if (problem.mesh.file.empty())
      return {};
    gmsh::Mesh mesh;
    try
      {
        mesh = mesh_of(problem);
      }
    catch (const InputError &)
      {
        // The run reports this, on all ranks together, when it sets up the mesh.
        return {};
      }

    std::vector<Doubt> doubts{doubt_about_contact(problem, mesh),
                              doubt_about_material(problem, mesh)};
    if (mesh.is_one_partition)
      doubts.emplace_back(problem.origin("Mesh/File") +
                          ": this file holds only one part of a partitioned mesh, so the cuts "
                          "count as boundary. Save the whole mesh in one file, without "
                          "-part_split; Hereditas shares it out among the ranks itself.");
    if (mesh.has_periodic_links)
      doubts.emplace_back(problem.origin("Mesh/File") +
                          ": the $Periodic section of the mesh is not honoured. The sides that it "
                          "pairs are not joined, and take the boundary conditions of this file.");
    for (const BoundaryPart &part : all_boundary_parts(problem))
      doubts.push_back(doubt_about_inner_faces(problem, part, mesh));

    std::vector<std::string> result;
    for (const Doubt &doubt : doubts)
      if (doubt)
        result.push_back(*doubt);
    return result;
  }
} // namespace hereditas::input

namespace hereditas
{
  std::vector<std::string>
  input_warnings(const Problem &problem)
  {
    std::vector<std::string> all = warnings(problem);
    for (std::string &doubt : input::mesh_file_warnings(problem))
      all.push_back(std::move(doubt));
    return all;
  }

  MeshDescription
  read_gmsh(const Problem &problem)
  {
    gmsh::Mesh mesh = input::mesh_of(problem);
    for (const BoundaryPart &part : input::all_boundary_parts(problem))
      if (input::lies_wholly_inside(part, mesh))
        throw InputError(part.origin, "this physical group has only interior faces; " +
                                        input::inner_face_advice);
    return mesh;
  }
} // namespace hereditas
