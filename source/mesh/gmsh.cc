#include <hereditas/base/format.h>
#include <hereditas/mesh/gmsh.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>

#include "gmsh_mesh.h"

namespace hereditas
{
  namespace
  {
    using gmsh::Element;

    constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

    /** A cell or face, known by its vertices in increasing order, and what listed it. */
    template <std::size_t n>
    struct Listing
    {
      std::array<unsigned int, n> vertices;
      unsigned int source;
    };

    template <std::size_t n>
    Listing<n>
    make_listing(const Element &element,
                 const gmsh::Shape::Vertices &selection,
                 const unsigned int source)
    {
      Listing<n> listing{{}, source};
      for (unsigned int i = 0; i < n; ++i)
        listing.vertices[i] = i < selection.size() ? element.nodes[selection[i]] : none;
      std::sort(listing.vertices.begin(), listing.vertices.end());
      return listing;
    }

    /** Calls @p visit (first, last) for each set of equal vertices, with increasing sources. */
    template <std::size_t n, typename Visitor>
    void
    for_each_match(std::vector<Listing<n>> &listings, const Visitor &visit)
    {
      std::sort(listings.begin(), listings.end(), [](const Listing<n> &a, const Listing<n> &b) {
        for (std::size_t i = 0; i < n; ++i)
          if (a.vertices[i] != b.vertices[i])
            return a.vertices[i] < b.vertices[i];
        return a.source < b.source;
      });
      for (auto first = listings.begin(), last = first; first != listings.end(); first = last)
        {
          while (last != listings.end() && last->vertices == first->vertices)
            ++last;
          visit(first, last);
        }
    }

    /** Which way a face of a cell runs. Two cells on opposite sides of it get opposite answers. */
    bool
    face_direction(const Element &cell, const unsigned int face_number)
    {
      const auto &face = cell.shape->faces[face_number];
      const auto vertex = [&](const std::size_t i) { return cell.nodes[face[i % face.size()]]; };
      if (face.size() == 1)
        return face_number == 0;
      if (face.size() == 2)
        return vertex(0) < vertex(1);

      std::size_t lowest = 0;
      for (std::size_t i = 1; i < face.size(); ++i)
        if (vertex(i) < vertex(lowest))
          lowest = i;
      return vertex(lowest + 1) < vertex(lowest + face.size() - 1);
    }

    /** Checks the elements of a file and turns them into a mesh. */
    class MeshBuilder
    {
    public:
      MeshBuilder(gmsh::Scanner &scanner, const unsigned int dimension)
        : scanner(scanner)
        , dimension(dimension)
        , contents(gmsh::read_sections(scanner))
        , cells(contents.elements.at(dimension))
        , faces(contents.elements.at(dimension - 1))
      {
      }

      gmsh::Mesh
      build() &&
      {
        check_dimension();
        check_single_shape();
        mesh.shape = cells[0].shape;
        mesh.has_periodic_links = contents.has_periodic_links;
        mesh.is_one_partition = contents.partitions[dimension].size() == 1;
        merge_repeated_cells();
        keep_used_nodes();
        flatten();
        for (Element &cell : cells)
          orient(cell);
        if (dimension == 1)
          std::stable_sort(cells.begin(), cells.end(), [this](const Element &a, const Element &b) {
            return mesh.vertices[a.nodes[0]][0] < mesh.vertices[b.nodes[0]][0];
          });
        match_faces();
        copy_cells();
        return std::move(mesh);
      }

    private:
      void
      check_dimension() const
      {
        unsigned int highest = 3;
        while (highest > 0 && contents.elements[highest].empty())
          --highest;
        if (highest == dimension)
          return;

        const std::string wanted = std::to_string(dimension);
        const std::string found = std::to_string(highest);
        if (highest > dimension)
          scanner.fail("the mesh has " + std::string(contents.elements[highest][0].shape->plural) +
                       ", but Dimension is " + wanted + ". Set Dimension = " + found +
                       ", or use a " + wanted + "D mesh");

        const std::array<const char *, 3> entity{{"Curve", "Surface", "Volume"}};
        scanner.fail(
          "the mesh has no " + wanted + "D cells. Mesh with 'gmsh -" + wanted +
          "', and if the geometry has any physical group, put the domain in a Physical " +
          entity[dimension - 1] + " too: Gmsh then saves nothing else" +
          (highest > 0 ? ". For a " + found + "D problem, set Dimension = " + found : ""));
      }

      void
      check_single_shape() const
      {
        for (const Element &cell : cells)
          if (cell.shape != cells[0].shape)
            scanner.fail_at(cell.position, std::string("the mesh mixes ") + cells[0].shape->plural +
                                             " and " + cell.shape->plural +
                                             ". Use one kind: leave out Recombine, or set "
                                             "Mesh.SubdivisionAlgorithm = " +
                                             std::to_string(dimension - 1));
      }

      /** Version 2 lists a cell once for each of its groups. The lowest tag stays. */
      void
      merge_repeated_cells()
      {
        std::vector<Listing<8>> listings;
        listings.reserve(cells.size());
        for (const Element &cell : cells)
          listings.push_back(make_listing<8>(cell, cell.shape->order, listings.size()));

        for_each_match(listings, [this](const auto first, const auto last) {
          const gmsh::Groups *&kept = cells[first->source].groups;
          note_overlapping_groups(*kept, *kept);
          for (auto other = first + 1; other != last; ++other)
            {
              Element &repeat = cells[other->source];
              note_overlapping_groups(*kept, *repeat.groups);
              if (kept->empty() || (!repeat.groups->empty() && *repeat.groups < *kept))
                kept = repeat.groups;
              repeat.shape = nullptr;
            }
        });
        cells.erase(std::remove_if(cells.begin(), cells.end(),
                                   [](const Element &cell) { return cell.shape == nullptr; }),
                    cells.end());
      }

      void
      note_overlapping_groups(const gmsh::Groups &a, const gmsh::Groups &b)
      {
        if (!mesh.overlapping_groups && !a.empty() && !b.empty() && a.front() != b.back())
          mesh.overlapping_groups = std::minmax(a.front(), b.back());
      }

      /** Renumbers the nodes of cells and faces, and drops the faces that no cell can have. */
      void
      keep_used_nodes()
      {
        std::vector<unsigned int> new_index(contents.nodes.size(), none);
        for (const Element &cell : cells)
          for (const unsigned int v : cell.shape->order)
            new_index[cell.nodes[v]] = 0;
        for (std::size_t node = 0; node < new_index.size(); ++node)
          if (new_index[node] != none)
            {
              new_index[node] = mesh.vertices.size();
              mesh.vertices.push_back(contents.nodes[node]);
            }

        for (auto *elements : {&cells, &faces})
          for (Element &element : *elements)
            for (const unsigned int v : element.shape->order)
              element.nodes[v] = new_index[element.nodes[v]];

        const auto is_detached = [](const Element &face) {
          return std::find(face.nodes.begin(), face.nodes.end(), none) != face.nodes.end();
        };
        faces.erase(std::remove_if(faces.begin(), faces.end(), is_detached), faces.end());
      }

      /** Zeroes the coordinates beyond the dimension, which must be constant. */
      void
      flatten()
      {
        const Point reference = mesh.vertices[0];
        Point extent{};
        for (Point &vertex : mesh.vertices)
          for (unsigned int d = 0; d < 3; ++d)
            {
              extent[d] = std::max(extent[d], std::abs(vertex[d] - reference[d]));
              if (d >= dimension)
                vertex[d] = 0;
            }

        const double diameter = *std::max_element(extent.begin(), extent.end());
        for (unsigned int d = dimension; d < 3; ++d)
          if (extent[d] > 1e-7 * diameter)
            scanner.fail("a " + std::to_string(dimension) + "D mesh must be parallel to the " +
                         (dimension == 1 ? "x axis" : "x-y plane") + ", but " + "xyz"[d] +
                         " varies by " + rounded_text(extent[d]) +
                         ". Rotate the geometry; or, if this is only the boundary of the domain, "
                         "put the domain in a physical group and raise Dimension");
      }

      /** The signed volume that the unit vectors along the edges at a corner span. */
      double
      corner_volume(const Element &cell, const gmsh::Shape::Vertices &corner) const
      {
        std::array<Point, 3> e{{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
        const Point &from = mesh.vertices[cell.nodes[corner[0]]];
        for (unsigned int i = 0; i < dimension; ++i)
          {
            const Point &to = mesh.vertices[cell.nodes[corner[i + 1]]];
            e[i] = {{to[0] - from[0], to[1] - from[1], to[2] - from[2]}};
            const double length =
              std::sqrt(std::inner_product(e[i].begin(), e[i].end(), e[i].begin(), 0.));
            for (double &component : e[i])
              component /= length > 0 ? length : 1.;
          }
        return e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) +
               e[0][1] * (e[1][2] * e[2][0] - e[1][0] * e[2][2]) +
               e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
      }

      void
      orient(Element &cell) const
      {
        const gmsh::Shape &shape = *cell.shape;
        std::size_t n_positive = 0;
        for (const auto &corner : shape.corners)
          {
            const double volume = corner_volume(cell, corner);
            if (!(std::abs(volume) > 1e-12))
              fail_at_cell(cell, "is degenerate: it has an edge of length zero or a flat corner. "
                                 "Merge coincident points (Coherence) or refine the mesh there");
            n_positive += volume > 0 ? 1 : 0;
          }

        if (n_positive == 0)
          {
            const auto nodes = cell.nodes;
            for (std::size_t v = 0; v < shape.mirrored.size(); ++v)
              cell.nodes[v] = nodes[shape.mirrored[v]];
          }
        else if (n_positive < shape.corners.size())
          fail_at_cell(cell, "is not convex. Refine or smooth the mesh there (Mesh.Smoothing)");
      }

      /** Checks how the cells meet, and records their faces with the tags of each. */
      void
      match_faces()
      {
        // Sources count the faces of all cells, then the faces that the file lists.
        const auto &cell_faces = cells[0].shape->faces;
        const unsigned int per_cell = cell_faces.size();
        const unsigned int n_cell_faces = cells.size() * per_cell;
        std::vector<Listing<4>> listings;
        listings.reserve(n_cell_faces + faces.size());
        for (const Element &cell : cells)
          for (const auto &face : cell_faces)
            listings.push_back(make_listing<4>(cell, face, listings.size()));
        for (const Element &face : faces)
          listings.push_back(make_listing<4>(face, face.shape->order, listings.size()));

        const auto direction = [&](const Listing<4> &face) {
          return face_direction(cells[face.source / per_cell], face.source % per_cell);
        };
        for_each_match(listings, [&](const auto first, const auto last) {
          const auto listed = std::find_if(
            first, last, [&](const auto &face) { return face.source >= n_cell_faces; });
          const auto n_cells = listed - first;
          if (n_cells > 2)
            fail_at_cell(cells[first[2].source / per_cell],
                         "has a face that more than two cells share. Remove branches and "
                         "overlapping parts (BooleanFragments)");
          if (n_cells == 2 && direction(first[0]) == direction(first[1]))
            fail_at_cell(cells[first[1].source / per_cell],
                         "overlaps its neighbour. Remove overlapping parts (BooleanFragments) or "
                         "refine the mesh there");

          gmsh::Groups ids;
          for (auto face = listed; face != last; ++face)
            for (const unsigned int id : *faces[face->source - n_cell_faces].groups)
              gmsh::add_group(ids, id);
          if (n_cells == 1)
            mesh.outer_faces.push_back(
              {first->source / per_cell, first->source % per_cell, !ids.empty()});
          if (n_cells == 2)
            mesh.neighbours.emplace_back(first[0].source / per_cell, first[1].source / per_cell);
          if (n_cells > 0 && !ids.empty())
            {
              const auto end = std::find(first->vertices.begin(), first->vertices.end(), none);
              (n_cells == 1 ? mesh.tagged_faces : mesh.tagged_inner_faces)
                .push_back({{first->vertices.begin(), end}, std::move(ids)});
            }
        });
      }

      void
      copy_cells()
      {
        const gmsh::Shape &shape = *cells[0].shape;
        mesh.simplices = shape.simplex;
        mesh.cells.reserve(cells.size());
        for (const Element &cell : cells)
          {
            mesh.cells.push_back({shape.order, cell.groups->empty() ? 0 : cell.groups->front()});
            for (unsigned int &vertex : mesh.cells.back().vertices)
              vertex = cell.nodes[vertex];
          }
      }

      [[noreturn]] void
      fail_at_cell(const Element &cell, const std::string &fault) const
      {
        std::string coordinates;
        for (unsigned int d = 0; d < dimension; ++d)
          coordinates += (d > 0 ? ", " : "") + rounded_text(mesh.vertices[cell.nodes[0]][d]);
        scanner.fail_at(cell.position, "the cell at (" + coordinates + ") " + fault);
      }

      const gmsh::Scanner &scanner;
      const unsigned int dimension;
      gmsh::Contents contents;
      std::vector<Element> &cells, &faces;
      gmsh::Mesh mesh;
    };
  } // namespace

  gmsh::Mesh
  gmsh::read_mesh(const std::filesystem::path &file,
                  const unsigned int dimension,
                  const std::string &origin)
  {
    assert(dimension >= 1 && dimension <= 3 && "a mesh has one to three dimensions");
    Scanner scanner(file, origin);
    return MeshBuilder(scanner, dimension).build();
  }

  MeshDescription
  read_gmsh(const std::filesystem::path &file,
            const unsigned int dimension,
            const std::string &origin)
  {
    return gmsh::read_mesh(file, dimension, origin);
  }
} // namespace hereditas
