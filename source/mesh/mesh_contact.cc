#include "mesh_contact.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/adapted/std_array.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <cassert>

BOOST_GEOMETRY_REGISTER_STD_ARRAY_CS(boost::geometry::cs::cartesian)

// Probes are placed just inside and just outside each outer face. One inside that also lies in
// another cell shows an overlap, and one outside that lies in any cell shows a touch.

namespace hereditas::gmsh
{
  namespace
  {
    namespace index = boost::geometry::index;

    /**
     * How far a probe is from its face, as a share of the way to the centre of its cell. This
     * bridges the tolerance of 1e-7 of CAD kernels on cells down to a few thousandths.
     */
    constexpr double probe_distance = 1e-4;

    /** @p a + @p factor (@p b - @p c) */
    Point
    shifted(const Point &a, const double factor, const Point &b, const Point &c)
    {
      return {a[0] + factor * (b[0] - c[0]), a[1] + factor * (b[1] - c[1]),
              a[2] + factor * (b[2] - c[2])};
    }

    double
    determinant(const std::array<Point, 3> &e)
    {
      return e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) +
             e[0][1] * (e[1][2] * e[2][0] - e[1][0] * e[2][2]) +
             e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
    }

    /** Whether @p point lies in the simplex of @p apex and the first @p dimension of @p base. */
    bool
    in_simplex(const Point &point,
               const Point &apex,
               const std::array<Point, 3> &base,
               const unsigned int dimension)
    {
      std::array<Point, 3> edges{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
      for (unsigned int i = 0; i < dimension; ++i)
        edges[i] = shifted({}, 1., base[i], apex);

      // A point between two simplices must not be lost to round-off.
      constexpr double slack = 1e-12;
      const double volume = determinant(edges);
      double sum = 0.;
      for (unsigned int i = 0; i < dimension; ++i)
        {
          std::array<Point, 3> exchanged = edges;
          exchanged[i] = shifted({}, 1., point, apex);
          const double weight = determinant(exchanged) / volume;
          if (!(weight >= -slack))
            return false;
          sum += weight;
        }
      return sum <= 1. + slack;
    }

    class ContactSearch
    {
    public:
      explicit ContactSearch(const Mesh &mesh)
        : mesh(mesh)
        , bodies(mesh.cells.size())
        , has_tagged_face(mesh.cells.size())
      {
        for (const auto &[a, b] : mesh.neighbours)
          bodies.union_set(a, b);
        for (const Mesh::OuterFace &face : mesh.outer_faces)
          {
            if (face.is_tagged)
              has_tagged_face[face.cell] = true;
            place_probes(face);
          }
        locate_probes();
      }

      std::optional<Contact>
      worst()
      {
        std::optional<Contact> result;
        for (auto first = probes.cbegin(); first != probes.cend(); first += probes_per_face())
          if (const auto contact = contact_at(first, first + probes_per_face());
              contact && (!result || contact->kind > result->kind))
            result = contact;
        return result;
      }

    private:
      struct Probe
      {
        /** On the face. */
        Point foot;

        unsigned int cell;
        bool is_tagged;

        /** The other cells in which the points just inside and just outside the face lie. */
        std::array<std::optional<unsigned int>, 2> hosts;
      };

      using Probes = std::vector<Probe>::const_iterator;

      static constexpr unsigned int inside = 0, outside = 1;

      std::ptrdiff_t
      probes_per_face() const
      {
        return static_cast<std::ptrdiff_t>(mesh.shape->faces[0].size()) + 1;
      }

      /** In order around the face. */
      std::vector<unsigned int>
      face_vertices(const unsigned int cell, const unsigned int number) const
      {
        std::vector<unsigned int> vertices = mesh.shape->faces[number];
        // Shape::order is its own inverse.
        for (unsigned int &vertex : vertices)
          vertex = mesh.cells[cell].vertices[mesh.shape->order[vertex]];
        return vertices;
      }

      /** One at the centre of the face, then one beside each of its vertices. */
      void
      place_probes(const Mesh::OuterFace &face)
      {
        const std::vector<unsigned int> vertices = face_vertices(face.cell, face.number);
        const Point middle = centre(mesh, vertices);
        const Point core = centre(mesh, mesh.cells[face.cell].vertices);
        const auto place = [&](const Point &vertex) {
          const Point foot = shifted(vertex, probe_distance, middle, vertex);
          points.emplace_back(shifted(foot, probe_distance, core, foot), points.size());
          points.emplace_back(shifted(foot, probe_distance, middle, core), points.size());
          probes.push_back({foot, face.cell, face.is_tagged, {}});
        };
        place(middle);
        for (const unsigned int vertex : vertices)
          place(mesh.vertices[vertex]);
      }

      /** A face in 3D need not be plane. Its two cells split it into the same triangles. */
      bool
      contains(const unsigned int cell, const Point &point) const
      {
        const Point core = centre(mesh, mesh.cells[cell].vertices);
        const unsigned int dimension = mesh.shape->dimension;
        for (unsigned int number = 0; number < mesh.shape->faces.size(); ++number)
          {
            const std::vector<unsigned int> face = face_vertices(cell, number);
            const Point middle = centre(mesh, face);
            for (std::size_t i = 0; i < (dimension == 3 ? face.size() : 1); ++i)
              if (in_simplex(
                    point, core,
                    {mesh.vertices[face[i]], mesh.vertices[face[(i + 1) % face.size()]], middle},
                    dimension))
                return true;
          }
        return false;
      }

      void
      locate_probes()
      {
        const index::rtree<NumberedPoint, index::linear<16>> tree(points);
        std::vector<NumberedPoint> near;
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          {
            Point lower = mesh.vertices[mesh.cells[cell].vertices[0]], upper = lower;
            for (const unsigned int vertex : mesh.cells[cell].vertices)
              for (unsigned int d = 0; d < 3; ++d)
                {
                  lower[d] = std::min(lower[d], mesh.vertices[vertex][d]);
                  upper[d] = std::max(upper[d], mesh.vertices[vertex][d]);
                }
            near.clear();
            tree.query(index::intersects(boost::geometry::model::box<Point>(lower, upper)),
                       std::back_inserter(near));
            for (const auto &[point, number] : near)
              if (Probe &probe = probes[number / 2]; probe.cell != cell && contains(cell, point))
                probe.hosts[number % 2] = cell;
          }
      }

      bool
      meets_other_body(const Probe &probe)
      {
        const std::optional<unsigned int> &host = probe.hosts[outside];
        return host && bodies.find_set(*host) != bodies.find_set(probe.cell);
      }

      /** What the probes of one face show. */
      std::optional<Contact>
      contact_at(const Probes first, const Probes last)
      {
        for (auto probe = first; probe != last; ++probe)
          if (probe->hosts[inside])
            return Contact{Contact::Kind::overlap, probe->foot};

        // On a curved side, a chord leaves a gap at its centre to a finer mesh.
        const auto meets = [this](const Probe &probe) { return meets_other_body(probe); };
        if (meets(*first) || std::all_of(first + 1, last, meets))
          return Contact{Contact::Kind::touch, first->foot};

        if (const std::optional<unsigned int> &host = first->hosts[outside];
            host && !first->is_tagged && !has_tagged_face[*host])
          return Contact{Contact::Kind::slit, first->foot};
        return std::nullopt;
      }

      /** The number is twice that of the probe, plus `inside` or `outside`. */
      using NumberedPoint = std::pair<Point, std::size_t>;

      const Mesh &mesh;
      boost::disjoint_sets_with_storage<> bodies;
      std::vector<bool> has_tagged_face;
      std::vector<Probe> probes;
      std::vector<NumberedPoint> points;
    };
  } // namespace

  std::optional<Contact>
  find_contact(const Mesh &mesh)
  {
    assert(mesh.shape != nullptr && "the mesh comes from read_mesh()");
    return ContactSearch(mesh).worst();
  }
} // namespace hereditas::gmsh
