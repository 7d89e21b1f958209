cmake_minimum_required(VERSION 3.25)
project(outside CXX)

find_package(Hereditas 1 REQUIRED)
add_executable(outside outside.cc)
target_link_libraries(outside Hereditas::hereditas)

add_executable(changed-problem changed_problem.cc release_1_0.cc)
target_link_libraries(changed-problem Hereditas::hereditas)

# A tutorial step is one file, which a user copies out of the installation.
add_executable(my-step ${STEP})
target_link_libraries(my-step Hereditas::hereditas)
