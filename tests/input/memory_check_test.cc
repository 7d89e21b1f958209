#include <hereditas/base/memory_limit.h>
#include <hereditas/input/checks.h>

#include <unistd.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    using std::filesystem::path;

    /** The share that a rank is given, before what its libraries hold is taken off. */
    double
    share(const path &cgroup, const std::vector<path> &cgroups_on_node)
    {
      const Folder nothing;
      nothing.write("memory.max", "1000000000\n");
      const double libraries = 1e9 - find_memory_limit(nothing.path, {nothing.path}).bytes;
      return find_memory_limit(cgroup, cgroups_on_node).bytes + libraries;
    }

    TEST(MemoryLimit, RanksShareTheCgroupsAboveThem)
    {
      const Folder root;
      root.write("proc/self/cgroup", "0::/job/task0\n");
      root.write("proc/self/mountinfo", "30 22 0:26 / /sys/cg rw shared:4 - cgroup2 cgroup2 rw\n");
      root.write("sys/cg/job/memory.max", "1200000000\n");
      root.write("sys/cg/job/task0/memory.max", "max\n");
      const path own = memory_cgroup(root.path), job = root.path / "sys/cg/job";
      ASSERT_EQ(own, job / "task0");
      EXPECT_DOUBLE_EQ(share(own, {own}), 1.2e9);
      EXPECT_DOUBLE_EQ(share(own, {own, job / "task1", root.path / "sys/cg/job2"}), 6e8);
      root.write("sys/cg/job/task0/memory.max", "500000000\n");
      EXPECT_DOUBLE_EQ(share(own, {own, job / "task1"}), 5e8);
    }

    TEST(MemoryLimit, AContainerMountsOnlyItsOwnCgroupOfVersion1)
    {
      const Folder root;
      root.write("proc/self/cgroup", "5:cpu:/\n4:blkio,memory:/docker/a\n0::/\n");
      root.write("proc/self/mountinfo",
                 "32 31 0:29 / /sys/cpu rw - cgroup cgroup rw,cpu\n"
                 "35 31 0:32 /docker/a /sys/memory rw - cgroup cgroup rw,blkio,memory\n"
                 "41 31 0:38 / /sys/unified rw - cgroup2 cgroup2 rw\n");
      root.write("sys/memory/memory.limit_in_bytes", "700000000\n");
      const path own = memory_cgroup(root.path);
      EXPECT_DOUBLE_EQ(share(own, {own}), 7e8);
      EXPECT_TRUE(mentions(find_memory_limit(own, {own}).cause, {"cgroup"}));
    }

    TEST(MemoryLimit, RanksShareThePhysicalMemory)
    {
      const Folder root;
      const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
      EXPECT_DOUBLE_EQ(share(memory_cgroup(root.path), std::vector<path>(8)), physical / 8);
    }

    class MemoryCheck : public testing::Test
    {
    protected:
      ~MemoryCheck() override
      {
        set_job_memory(original);
      }

      /** Of trilinear elements. */
      static bool
      fits(const std::string &cells, const std::string &solver, const JobMemory &memory)
      {
        set_job_memory(memory);
        try
          {
            problem_with({"Dimension = 3", "Element/Degree = 1", "Time/Step = 1",
                          "Mesh/Cells = " + cells, "Solver/Method = " + solver});
            return true;
          }
        catch (const InputError &error)
          {
            EXPECT_TRUE(mentions(error.what(), {"Mesh/Cells", "GB of memory", "the limit leaves"}));
            return false;
          }
      }

      static JobMemory
      job(const unsigned int n_ranks, const double bytes)
      {
        return {n_ranks, {bytes, "the limit"}};
      }

      const JobMemory original = job_memory();
    };

    TEST_F(MemoryCheck, RanksShareTheMeshButNotAFactor)
    {
      EXPECT_FALSE(fits("500", "auto", job(1, 4e9)));
      EXPECT_TRUE(fits("500", "auto", job(128, 4e9)));
      EXPECT_FALSE(fits("100", "direct", job(128, 4e9)));
    }

    // One step with the direct solver was measured to take 0.96 GB on the cube and 0.095 GB on the
    // plate, beside the libraries.
    TEST_F(MemoryCheck, AFactorDependsOnTheShapeOfTheBox)
    {
      EXPECT_FALSE(fits("48", "direct", job(1, 0.75 * 0.96e9)));
      EXPECT_TRUE(fits("48", "direct", job(1, 1.25 * 0.96e9)));
      EXPECT_FALSE(fits("128, 128, 2", "direct", job(1, 0.75 * 0.095e9)));
      EXPECT_TRUE(fits("128, 128, 2", "direct", job(1, 1.25 * 0.095e9)));
    }

    // That cube took 0.2 GB with multigrid, which a run may or may not have to set up.
    TEST_F(MemoryCheck, DoubtIsAWarning)
    {
      const Problem cube = problem_with({"Dimension = 3", "Element/Degree = 1", "Mesh/Cells = 48"});
      EXPECT_TRUE(fits("48", "auto", job(1, 0.15e9)));
      EXPECT_TRUE(memory_warning(cube, 48. * 48. * 48., false));
      set_job_memory(job(1, 0.25e9));
      EXPECT_FALSE(memory_warning(cube, 48. * 48. * 48., false));
    }
  } // namespace
} // namespace hereditas::reading
