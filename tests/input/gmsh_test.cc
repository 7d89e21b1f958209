#include <hereditas/base/error.h>
#include <hereditas/mesh/gmsh.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <random>
#include <regex>
#include <sstream>

namespace
{
  using namespace hereditas;
  using Indices = std::vector<unsigned int>;
  using Lines = std::vector<std::string>;

  std::string
  fixture(const std::string &name)
  {
    std::ostringstream text;
    text << std::ifstream(HEREDITAS_SOURCE_DIR "/tests/data/gmsh/" + name + ".msh").rdbuf();
    return text.str();
  }

  std::string
  replaced(const std::string &text, const std::string &pattern, const std::string &replacement)
  {
    return std::regex_replace(text, std::regex(pattern), replacement);
  }

  /** A file of version 2.2. Node i has the tag i + 1; the first element is on line 8 + nodes. */
  std::string
  msh(const Lines &nodes, const Lines &elements)
  {
    const auto section = [](const std::string &name, const Lines &lines) {
      std::string text = "$" + name + "\n" + std::to_string(lines.size()) + "\n";
      for (std::size_t i = 0; i < lines.size(); ++i)
        text += std::to_string(i + 1) + " " + lines[i] + "\n";
      return text + "$End" + name + "\n";
    };
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + section("Nodes", nodes) +
           section("Elements", elements);
  }

  const Lines square{"0 0 0", "1 0 0", "1 1 0", "0 1 0", "2 0 0", "0.25 0.25 0"};
  const Lines cube{"0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", "0 1 1"};

  /** The signed volume of the frame at the first vertex: the cell's volume if it is a box. */
  double
  frame_volume(const MeshDescription &mesh, const Indices &cell, const unsigned int dimension)
  {
    std::array<Point, 3> edges{{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
    for (unsigned int i = 0; i < dimension; ++i)
      for (unsigned int d = 0; d < 3; ++d)
        edges[i][d] =
          mesh.vertices.at(cell.at(mesh.simplices ? i + 1 : 1 << i))[d] - mesh.vertices[cell[0]][d];

    double volume = 0;
    for (unsigned int d = 0; d < 3; ++d)
      volume += edges[0][d] * (edges[1][(d + 1) % 3] * edges[2][(d + 2) % 3] -
                               edges[1][(d + 2) % 3] * edges[2][(d + 1) % 3]);
    return volume;
  }

  class GmshReader : public ::testing::Test
  {
  protected:
    ~GmshReader() override
    {
      std::filesystem::remove(file);
    }

    MeshDescription
    read(const std::string &text, const unsigned int dimension) const
    {
      std::filesystem::remove(file); // Overwriting makes some file systems wait for the disk.
      std::ofstream(file, std::ios::binary) << text;
      return read_gmsh(file, dimension, "case.prm:3");
    }

    /** The error after the origin and the file's name. Empty if the mesh is accepted. */
    std::string
    error(const std::string &text, const unsigned int dimension) const
    {
      try
        {
          const MeshDescription mesh = read(text, dimension);
          for (const auto &cell : mesh.cells)
            EXPECT_GT(frame_volume(mesh, cell.vertices, dimension), 0.);
          return "";
        }
      catch (const InputError &exception)
        {
          const std::string message = exception.what();
          const std::string prefix = "case.prm:3: " + file.string();
          EXPECT_EQ(message.substr(0, prefix.size()), prefix);
          EXPECT_EQ(message.find('\n'), std::string::npos);
          return message.substr(prefix.size());
        }
    }

    void
    expect_error(const std::string &text,
                 const unsigned int dimension,
                 const std::string &pattern) const
    {
      const std::string message = error(text, dimension);
      EXPECT_TRUE(std::regex_search(message, std::regex(pattern))) << pattern << "\n" << message;
    }

    /** Compares with what strip.geo describes. */
    void
    expect_strip(const std::string &text, const bool triangles = false) const
    {
      const MeshDescription mesh = read(text, 2);
      EXPECT_EQ(mesh.simplices, triangles);
      EXPECT_EQ(mesh.vertices.size(), 8U);
      EXPECT_EQ(mesh.cells.size(), triangles ? 6U : 3U);
      for (const auto &cell : mesh.cells)
        EXPECT_NEAR(frame_volume(mesh, cell.vertices, 2), cell.material == 11 ? 0.5 : 1., 1e-9);
      for (const Point &vertex : mesh.vertices)
        EXPECT_EQ(vertex[2], 0.);

      std::map<double, Indices> ids_by_x;
      for (const auto &face : mesh.tagged_faces)
        {
          EXPECT_LT(face.vertices.at(0), face.vertices.at(1));
          ids_by_x[mesh.vertices[face.vertices[0]][0]] = face.ids;
        }
      EXPECT_EQ(mesh.tagged_faces.size(), 2U);
      EXPECT_EQ(ids_by_x, (std::map<double, Indices>{{0., {1, 2}}, {2., {2}}}));
    }

    const std::filesystem::path file = std::filesystem::temp_directory_path() /
                                       ("hereditas-gmsh-" + std::to_string(getpid()) + ".msh");
  };

  TEST_F(GmshReader, ReadsEveryFormat)
  {
    for (const std::string name :
         {"22", "22-binary", "22-parametric", "22-partitioned", "40", "40-parametric",
          "40-partitioned", "41", "41-binary", "41-parametric", "41-partitioned", "triangles"})
      {
        SCOPED_TRACE(name);
        expect_strip(fixture("strip-" + name), name == "triangles");
      }
  }

  TEST_F(GmshReader, ReadsTheEarlierVersionsOfFormat2)
  {
    for (const std::string version : {"2", "2.0", "2.1"})
      {
        expect_strip(replaced(fixture("strip-22"), "2\\.2 0 8", version + " 0 8"));
        expect_strip(fixture("strip-22-binary").replace(12, 3, version));
      }
  }

  TEST_F(GmshReader, ReadsTheBinaryFormOfFormat40)
  {
    const MeshDescription mesh = read(fixture("square-40-binary"), 2);
    EXPECT_EQ(mesh.vertices, (std::vector<Point>{{0, 0, 0}, {2, 0, 0}, {2, 1, 0}, {0, 1, 0}}));
    EXPECT_EQ(mesh.cells.at(0).vertices, (Indices{0, 1, 3, 2}));
  }

  TEST_F(GmshReader, ReadsEditedFiles)
  {
    for (const std::string &text : {fixture("strip-22"), fixture("strip-41")})
      {
        expect_strip("\xEF\xBB\xBF" + replaced(text, "\n", "\r\n"));
        std::string utf16 = "\xFF\xFE";
        for (const char c : text)
          utf16 += {c, '\0'};
        expect_strip(utf16);
        expect_strip("$Comments\nfirst\n$EndComments\n" + text + "$Notes\n$Nodes 1\n$EndNotes");
      }
  }

  TEST_F(GmshReader, ReadsBigEndianFiles)
  {
    const auto integers = [](const std::vector<char> &values) {
      std::string bytes;
      for (const char value : values)
        bytes += std::string(3, '\0') + value;
      return bytes;
    };
    const std::string two = '\x40' + std::string(7, '\0');
    const std::string zero(8, '\0');
    const MeshDescription mesh =
      read("$MeshFormat\n2.2 1 8\n" + integers({1}) + "\n$EndMeshFormat\n$Nodes\n2\n" +
             integers({1}) + zero + zero + zero + integers({2}) + two + zero + zero +
             "\n$EndNodes\n$Elements\n1\n" + integers({1, 1, 1, 1, 5, 1, 2}) + "\n$EndElements\n",
           1);
    EXPECT_EQ(mesh.vertices, (std::vector<Point>{{{0, 0, 0}}, {{2, 0, 0}}}));
    EXPECT_EQ(mesh.cells.at(0).material, 5U);
  }

  TEST_F(GmshReader, ReadsVolumes)
  {
    for (const bool simplices : {false, true})
      {
        const auto mesh = read(fixture(simplices ? "cube-tetrahedra" : "cube-hexahedra"), 3);
        EXPECT_EQ(mesh.simplices, simplices);
        double volume = 0;
        for (const auto &cell : mesh.cells)
          {
            volume += frame_volume(mesh, cell.vertices, 3) / (simplices ? 6 : 1);
            EXPECT_EQ(cell.material, 9U);
          }
        EXPECT_NEAR(volume, 1., 1e-12);
        EXPECT_EQ(mesh.tagged_faces.size(), simplices ? 2U : 1U);
        EXPECT_EQ(mesh.tagged_faces.at(0).ids, Indices{4});
      }
  }

  TEST_F(GmshReader, OrdersVerticesLexicographicallyWhateverTheOrientation)
  {
    for (const std::string cell : {"3 0 1 2 3 4", "3 0 1 4 3 2"})
      EXPECT_EQ(read(msh(square, {cell}), 2).cells.at(0).vertices, (Indices{0, 1, 3, 2}));
    for (const std::string cell : {"5 0 1 2 3 4 5 6 7 8", "5 0 1 4 3 2 5 8 7 6"})
      EXPECT_EQ(read(msh(cube, {cell}), 3).cells.at(0).vertices, (Indices{0, 1, 3, 2, 4, 5, 7, 6}));
    EXPECT_EQ(error(msh(cube, {"4 0 1 4 2 5", "4 0 2 4 5 7"}), 3), "");
  }

  TEST_F(GmshReader, ReadsSparseTagsWithoutGroupsAndDropsUnusedNodes)
  {
    const MeshDescription mesh =
      read("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 2 90000000000\n2 1 0 4\n"
           "90000000000\n50\n2\n7\n0 0 0\n9 9 9\n+1 0 0\n0 1e0 0\n$EndNodes\n$Elements\n2 2 1 2\n"
           "1 1 1 1\n1 2 7\n2 1 2 1\n2 90000000000 2 7\n$EndElements\n",
           2);
    EXPECT_EQ(mesh.vertices, (std::vector<Point>{{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}}));
    EXPECT_EQ(mesh.cells.at(0).vertices, (Indices{0, 1, 2}));
    EXPECT_EQ(mesh.cells[0].material, 0U);
    EXPECT_TRUE(mesh.tagged_faces.empty());
  }

  TEST_F(GmshReader, SortsIntervalsAndTagsTheirEnds)
  {
    const MeshDescription mesh =
      read(msh({"3 1 0", "0 1 0", "1 1 0", "7 7 7"},
               {"15 1 5 1", "15 1 6 3", "15 1 7 4", "1 1 8 1 3", "1 1 9 2 3"}),
           1);
    ASSERT_EQ(mesh.cells.size(), 2U);
    EXPECT_EQ(mesh.cells[0].vertices, (Indices{1, 2}));
    EXPECT_EQ(mesh.cells[1].vertices, (Indices{2, 0}));
    EXPECT_EQ(mesh.cells[1].material, 8U);
    ASSERT_EQ(mesh.tagged_faces.size(), 1U);
    EXPECT_EQ(mesh.tagged_faces[0].vertices, Indices{0});
    EXPECT_EQ(mesh.tagged_faces[0].ids, Indices{5});
  }

  TEST_F(GmshReader, SaysWhatToDoAboutUnusableCells)
  {
    expect_error(fixture("strip-second-order"), 2, "second or higher order.*-order 1");
    expect_error(msh(square, {"3 0 1 2 3 4", "2 0 2 5 3"}), 2,
                 "^:16: .*mixes quadrilaterals and triangles.*SubdivisionAlgorithm = 1");
    expect_error(msh(cube, {"6 0 1 2 3 5 6 7"}), 3, "^:17: .*prisms.*only hexahedra");
    expect_error(msh(cube, {"7 0 1 2 3 4 5"}), 3, "pyramids");
    expect_error(msh(square, {"2 0 1 2 5"}), 2, R"(^:15: the cell at \(0, 0\) is degenerate)");
    expect_error(msh(square, {"3 0 1 2 3 3"}), 2, "degenerate");
    expect_error(msh(square, {"3 0 1 2 6 4"}), 2, "not convex");
    expect_error(msh(square, {"2 0 1 2 3", "2 0 1 2 4"}), 2, "^:16: .*overlaps");
    expect_error(msh(square, {"1 0 1 2", "1 0 1 5"}), 1, "overlaps");
    expect_error(msh(square, {"2 0 1 2 3", "2 0 2 5 3", "2 0 2 3 4"}), 2, "^:17: .*more than two");
  }

  TEST_F(GmshReader, SaysWhatToDoAboutTheDimension)
  {
    expect_error(fixture("cube-hexahedra"), 2, "hexahedra.*Set Dimension = 3");
    expect_error(fixture("strip-41"), 3, "no 3D cells.*Physical Volume.*Dimension = 2");
    expect_error(msh(square, {"1 1 1 1 2", "1 1 1 2 3"}), 2, "no 2D cells.*Physical Surface");
    expect_error(msh({}, {}), 1, "no 1D cells.*gmsh -1");
    expect_error(msh(cube, {"3 0 1 2 6 5"}), 2, "x-y plane, but z varies by 1. Rotate");
    expect_error(msh(square, {"1 0 1 3"}), 1, "x axis, but y varies");
  }

  TEST_F(GmshReader, SaysWhatIsWrongWithTheFile)
  {
    const std::string good = msh(square, {"3 0 1 2 3 4"});
    expect_error("", 2, "not a Gmsh mesh");
    expect_error("Point(1) = {0, 0, 0};", 2, "^:1: .*not a Gmsh mesh");
    expect_error(replaced(good, "2\\.2", "3"), 2, "^:2: .*format 3 .*msh41");
    expect_error(fixture("strip-1"), 2, "^:1: .*format 1 .*msh41");
    expect_error(replaced(good, "0\\.25 0\n", "nan 0\n"), 2, "^:11: .*finite.*'nan'");
    expect_error(replaced(good, "\n6\n", "\n999999999999999\n"), 2, R"(^:12: .*'\$EndNodes')");
    expect_error(replaced(good, "\n5 2", "\n4 2"), 2, "node 4 is defined twice");
    expect_error(msh(square, {"3 0 1 2 3 9"}), 2, "^:15: expected a node.*'9'");
    expect_error(good.substr(0, good.size() - 15), 2, "^:15: .*ends here.*save the mesh again");
    expect_error(fixture("strip-41-binary").substr(0, 500), 2, R"(^ \(byte 500\).*ends here)");
    EXPECT_THROW(read_gmsh(file / "missing.msh", 2, ""), InputError);
    EXPECT_THROW(read_gmsh(file.parent_path(), 2, ""), InputError);
  }

  TEST_F(GmshReader, AcceptsOrCleanlyRefusesMutatedFiles)
  {
    std::mt19937 random(11);
    const Lines insertions{"-", "0", " ", "\n", "$", "99999999999", "e300", "\xFF\xFF\xFF\x7F"};
    for (const std::string name :
         {"strip-22", "strip-22-binary", "strip-41-binary", "strip-40-partitioned",
          "strip-41-partitioned", "cube-hexahedra", "cube-tetrahedra"})
      {
        const std::string original = fixture(name);
        const unsigned int dimension = name[0] == 'c' ? 3 : 2;
        for (int trial = 0; trial < 300; ++trial)
          {
            std::string text = original;
            const std::size_t place = random() % (text.size() - 1);
            EXPECT_NE(error(text.substr(0, place), dimension), "") << name << " cut at " << place;

            const std::string &insertion = insertions[random() % insertions.size()];
            if (trial % 3 == 0)
              text[place] = static_cast<char>(text[place] ^ (1 << random() % 8));
            else
              text.replace(place, trial % 3 == 1 ? insertion.size() : random() % 4, insertion);
            error(text, dimension);
          }
      }
  }
} // namespace
