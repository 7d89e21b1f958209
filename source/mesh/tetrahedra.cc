#include "tetrahedra.h"

#include <hereditas/base/small_matrix.h>

#include <algorithm>
#include <map>

namespace hereditas
{
  namespace
  {
    class Refiner
    {
    public:
      explicit Refiner(std::vector<Point> &vertices)
        : vertices(vertices)
      {
      }

      void
      cut(const MeshDescription::Cell &cell)
      {
        std::array<unsigned int, 4> v{};
        std::copy(cell.vertices.begin(), cell.vertices.end(), v.begin());
        for (int turn = 0; turn < 4; ++turn, std::rotate(v.begin(), v.begin() + 1, v.end()))
          add({v[0], middle(v[0], v[1]), middle(v[0], v[2]), middle(v[0], v[3])}, cell.material);

        // Put the shortest diagonal between the edges 01 and 23.
        std::array<unsigned int, 4> best = v;
        for (int turn = 0; turn < 3; ++turn, std::rotate(v.begin() + 1, v.begin() + 2, v.end()))
          if (diagonal(v) < diagonal(best))
            best = v;
        const auto [a, b, c, d] = best;
        const std::array ring = {middle(a, c), middle(a, d), middle(b, d), middle(b, c)};
        for (std::size_t i = 0; i < ring.size(); ++i)
          add({middle(a, b), middle(c, d), ring[i], ring[(i + 1) % ring.size()]}, cell.material);
      }

      void
      cut(const MeshDescription::Face &face)
      {
        const unsigned int a = face.vertices[0], b = face.vertices[1], c = face.vertices[2];
        const unsigned int ab = middle(a, b), bc = middle(b, c), ac = middle(a, c);
        for (std::vector<unsigned int> corners :
             {std::vector{a, ab, ac}, {b, ab, bc}, {c, ac, bc}, {ab, bc, ac}})
          {
            std::sort(corners.begin(), corners.end());
            faces.push_back({corners, face.ids});
          }
      }

      std::vector<MeshDescription::Cell> cells;
      std::vector<MeshDescription::Face> faces;

    private:
      unsigned int
      middle(const unsigned int a, const unsigned int b)
      {
        const auto [entry, is_new] = middles.try_emplace(std::minmax(a, b), vertices.size());
        if (const Point p = vertices[a], q = vertices[b]; is_new)
          vertices.push_back({(p[0] + q[0]) / 2., (p[1] + q[1]) / 2., (p[2] + q[2]) / 2.});
        return entry->second;
      }

      Point
      edge(const unsigned int from, const unsigned int to) const
      {
        const Point &p = vertices[from], &q = vertices[to];
        return {q[0] - p[0], q[1] - p[1], q[2] - p[2]};
      }

      double
      diagonal(const std::array<unsigned int, 4> &v)
      {
        const Point across = edge(middle(v[0], v[1]), middle(v[2], v[3]));
        return dot(across, across);
      }

      void
      add(std::vector<unsigned int> v, const unsigned int material)
      {
        if (dot(edge(v[0], v[1]), cross(edge(v[0], v[2]), edge(v[0], v[3]))) < 0.)
          std::swap(v[0], v[1]);
        cells.push_back({std::move(v), material});
      }

      std::vector<Point> &vertices;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> middles;
    };
  } // namespace

  void
  refine_tetrahedra(MeshDescription &mesh)
  {
    Refiner refiner(mesh.vertices);
    for (const MeshDescription::Cell &cell : mesh.cells)
      refiner.cut(cell);
    for (const MeshDescription::Face &face : mesh.tagged_faces)
      refiner.cut(face);
    mesh.cells = std::move(refiner.cells);
    mesh.tagged_faces = std::move(refiner.faces);
  }
} // namespace hereditas
