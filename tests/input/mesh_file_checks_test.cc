#include <hereditas/input/describe.h>
#include <hereditas/mesh/gmsh.h>
#include <hereditas/mesh/mesh_file_checks.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    using Lines = std::vector<std::string>;

    Problem
    problem_on(const std::filesystem::path &file, const int dimension, Overrides overrides)
    {
      overrides.insert(overrides.end(), {"Mesh/File = " + file.string(),
                                         "Dimension = " + std::to_string(dimension)});
      return problem_with(overrides);
    }

    std::filesystem::path
    fixture(const std::string &name)
    {
      return HEREDITAS_SOURCE_DIR "/tests/data/gmsh/" + name + ".msh";
    }

    /** All warnings, or the error that the file gets. */
    std::string
    said(const std::filesystem::path &file, const int dimension, const Overrides &overrides = {})
    {
      const Problem problem = problem_on(file, dimension, overrides);
      std::string text;
      for (const std::string &warning : input_warnings(problem))
        text += warning;
      const std::string error = message_of([&] { read_gmsh(problem); });
      return error == "(accepted)" ? text : text + "error: " + error;
    }

    /** For a file of format 2.2 in which node i has the tag i + 1. */
    std::string
    said_of(const Lines &nodes,
            const Lines &elements,
            const int dimension,
            const Overrides &overrides = {})
    {
      const auto section = [](const std::string &name, const Lines &lines) {
        std::string text = "$" + name + "\n" + std::to_string(lines.size()) + "\n";
        for (std::size_t i = 0; i < lines.size(); ++i)
          text += std::to_string(i + 1) + " " + lines[i] + "\n";
        return text + "$End" + name + "\n";
      };
      const Folder folder;
      return said(folder.write("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" +
                                          section("Nodes", nodes) + section("Elements", elements)),
                  dimension, overrides);
    }

    const Overrides by_material{"Equation/Diffusion = if(material == 2, 4, 1)"};

    TEST(MeshFileChecks, NamePartsThatAreNotJoined)
    {
      for (const int dimension : {2, 3})
        {
          SCOPED_TRACE(dimension);
          const auto of = [&](const std::string &name) {
            return said(fixture("pair-" + name + "-" + std::to_string(dimension)), dimension);
          };
          EXPECT_TRUE(mentions(of("touching"), {"Mesh/File: ", "touch at x = 1,", "Coherence"}));
          EXPECT_TRUE(mentions(of("staggered"), {"touch at x = 1,", "Coherence"}));
          EXPECT_TRUE(mentions(of("overlapping"), {"overlap at", "BooleanFragments"}));
          EXPECT_EQ(of("apart") + of("corner") + of("joined"), "");
        }
      EXPECT_TRUE(mentions(said(fixture("pair-finer-2"), 2), {"touch at x = 1,"}));
      EXPECT_TRUE(mentions(said(fixture("pair-disc-2"), 2), {"not joined"}));
    }

    TEST(MeshFileChecks, NameIntervalsThatAreNotJoinedAtAnyScale)
    {
      for (const std::string unit : {"e-9", "", "e9"})
        {
          const auto from = [&](const std::string &start) {
            return said_of(
              {"0 0 0", "1" + unit + " 0 0", start + unit + " 0 0", "2" + unit + " 0 0"},
              {"1 0 1 2", "1 0 3 4"}, 1);
          };
          EXPECT_TRUE(mentions(from("1"), {"touch at"}));
          EXPECT_TRUE(mentions(from("1.0000001"), {"touch at"}));
          EXPECT_TRUE(mentions(from("0.7"), {"overlap at"}));
          EXPECT_EQ(from("1.01"), "");
        }
    }

    TEST(MeshFileChecks, ASlitInAPhysicalGroupIsMeant)
    {
      // Four squares, cut from the middle of the left side to the centre.
      const Lines nodes{"0 0 0", "1 0 0", "2 0 0", "0 1 0", "1 1 0",
                        "2 1 0", "0 2 0", "1 2 0", "2 2 0", "0 1 0"};
      Lines elements{"3 0 1 2 5 4", "3 0 2 3 6 5", "3 0 10 5 8 7", "3 0 5 6 9 8"};
      EXPECT_TRUE(mentions(said_of(nodes, elements, 2), {"x = 0.5, y = 1", "slit", "Coherence"}));
      elements.emplace_back("1 1 7 4 5");
      EXPECT_EQ(said_of(nodes, elements, 2), "");
    }

    TEST(MeshFileChecks, ThinAndWarpedCellsTouchNothing)
    {
      Lines nodes;
      for (const std::string height : {"", ".000001", ".000002", ".9"})
        for (const std::string corner : {"0 0 0", "1 0 1", "1 1 0", "0 1 1"})
          nodes.push_back(corner + height);
      EXPECT_EQ(
        said_of(nodes,
                {"5 0 1 2 3 4 5 6 7 8", "5 0 5 6 7 8 9 10 11 12", "5 0 9 10 11 12 13 14 15 16"}, 3),
        "");
    }

    TEST(MeshFileChecks, NameACellInTwoGroupsOnlyIfMaterialIsUsed)
    {
      for (const std::string name : {"strip-22", "strip-40", "strip-41", "strip-41-partitioned"})
        {
          EXPECT_EQ(said(fixture(name), 2), "") << name;
          EXPECT_TRUE(mentions(said(fixture(name), 2, by_material),
                               {"Equation/Diffusion: ", "groups 10 and 11", "never 11"}));
        }
      EXPECT_EQ(said(fixture("pair-joined-3"), 3, by_material), "");
    }

    TEST(MeshFileChecks, NameAMaterialThatIsZeroEverywhere)
    {
      const Lines nodes{"0 0 0", "1 0 0", "2 0 0"};
      EXPECT_TRUE(
        mentions(said_of(nodes, {"1 2 0 1 1 2", "1 2 0 2 2 3"}, 1, {"Boundary/Value = material"}),
                 {"Boundary/Value: ", "0 everywhere"}));
      EXPECT_EQ(said_of(nodes, {"1 2 0 1 1 2", "1 2 2 2 2 3"}, 1, by_material), "");
    }

    TEST(MeshFileChecks, NameOnePartOfAPartitionedMesh)
    {
      for (const std::string version : {"22", "40", "41"})
        {
          EXPECT_TRUE(mentions(said(fixture("part-" + version), 2), {"one part of a partitioned"}));
          // The cut between the parts repeats the tag 11 of the surface.
          EXPECT_EQ(
            said(fixture("strip-" + version + "-partitioned"), 2, {"Boundary 11/Where = y > 0.1"}),
            "");
        }
    }

    TEST(MeshFileChecks, NameAPeriodicSection)
    {
      for (const std::string name : {"periodic-22", "periodic-41-binary"})
        EXPECT_TRUE(mentions(said(fixture(name), 2), {"$Periodic", "not joined"}));
    }

    TEST(MeshFileChecks, NameAConditionOnInteriorFaces)
    {
      for (const int dimension : {2, 3})
        {
          const auto file = fixture("pair-joined-" + std::to_string(dimension));
          EXPECT_TRUE(mentions(said(file, dimension, {"Boundary 5/Value = 1"}),
                               {"Boundary 5: ", "interior faces, as at x = 1,"}));
          EXPECT_EQ(said(file, dimension, {"Boundary 5/Where = x < 0.1"}), "");
        }
      EXPECT_EQ(said(fixture("strip-41"), 2, {"Boundary 3/Value = 1"}).substr(0, 63),
                "error: --set: Boundary 3: this physical group has only interior");
      EXPECT_TRUE(mentions(said_of({"0 0 0", "1 0 0", "2 0 0"}, {"1 0 1 2", "1 0 2 3", "15 1 4 2"},
                                   1, {"Boundary 4/Value = 1"}),
                           {"error: ", "only interior faces"}));
    }
  } // namespace
} // namespace hereditas::reading
