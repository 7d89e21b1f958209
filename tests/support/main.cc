#include <hereditas/base/mpi.h>

#include <gtest/gtest.h>

int
main(int argc, char **argv)
{
  const hereditas::mpi::Session session;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
