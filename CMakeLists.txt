cmake_minimum_required(VERSION 3.25)

# deal.II ships one library for each of these two build types and knows no other.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Compiler flags of a Release build")

project(Hereditas VERSION 1.0.0 LANGUAGES CXX
  DESCRIPTION "Finite elements for equations with delays, memory and Caputo derivatives")

find_package(GTest QUIET)
option(HEREDITAS_BUILD_TESTS "Build the tests (needs GoogleTest)" ${GTest_FOUND})
option(HEREDITAS_WERROR "Treat compiler warnings as errors" OFF)
option(HEREDITAS_UNITY "Compile the files that include deal.II as one" ON)
set(HEREDITAS_SANITIZERS "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature LAPACK MPI METIS P4EST TRILINOS UMFPACK ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Hereditas needs a deal.II that was built with DEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
# The default linker takes seven times as long over deal.II's libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HEREDITAS_HAS_GOLD)
if(HEREDITAS_HAS_GOLD AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld")
  add_link_options(-fuse-ld=gold)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
include(GNUInstallDirs)

function(hereditas_setup_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -fopenmp-simd -fno-math-errno
    $<$<BOOL:${HEREDITAS_WERROR}>:-Werror>)
  if(HEREDITAS_SANITIZERS)
    target_compile_options(${target} PRIVATE -fsanitize=${HEREDITAS_SANITIZERS}
      -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=${HEREDITAS_SANITIZERS})
  endif()
endfunction()

set(parts base expression basis input mesh model algebra reduction space kernel history time output run
  study stability tutorial)
list(TRANSFORM parts REPLACE ".+" "source/\\0/*.cc" OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
add_library(hereditas_library STATIC ${sources})
add_library(Hereditas::hereditas ALIAS hereditas_library)
set_target_properties(hereditas_library PROPERTIES
  OUTPUT_NAME hereditas EXPORT_NAME hereditas POSITION_INDEPENDENT_CODE ON)
hereditas_setup_target(hereditas_library)
target_include_directories(hereditas_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# The inner loops of a time step are in these files.
if(NOT HEREDITAS_SANITIZERS)
  set_source_files_properties(
    source/algebra/cholesky_factor.cc source/algebra/cholesky_solve.cc source/algebra/dense.cc
    source/reduction/projected_system.cc
    source/algebra/sparse_matrix.cc source/algebra/stencils.cc
    source/algebra/vector.cc
    source/expression/operations.cc source/expression/program.cc source/history/fading_modes.cc
    source/space/cell_loop.cc source/space/cell_matrix.cc source/space/galerkin_assembler.cc
    PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()

# These include deal.II, whose headers take longer than the files: read them once.
set_target_properties(hereditas_library PROPERTIES UNITY_BUILD ${HEREDITAS_UNITY} UNITY_BUILD_MODE GROUP)
set_source_files_properties(
  source/algebra/gmres.cc source/base/mpi.cc source/algebra/multigrid.cc source/input/handler.cc
  source/space/element_choice.cc source/space/element_tables.cc source/space/fe_bezier.cc
  source/space/fe_bspline.cc source/space/live_discretization.cc source/mesh/triangulation.cc
  source/tutorial/table.cc source/tutorial/tutorial.cc
  PROPERTIES UNITY_GROUP deal_ii)

include(cmake/deal_ii.cmake)
hereditas_use_deal_ii(hereditas_library PUBLIC "$<BUILD_INTERFACE:VALUE>")

add_executable(hereditas source/main.cc)
hereditas_setup_target(hereditas)
target_compile_definitions(hereditas PRIVATE HEREDITAS_VERSION="${PROJECT_VERSION}")
target_link_libraries(hereditas PRIVATE Hereditas::hereditas)

file(GLOB steps CONFIGURE_DEPENDS source/steps/step-*.cc)
foreach(source ${steps})
  get_filename_component(step ${source} NAME_WE)
  add_executable(${step} ${source})
  hereditas_setup_target(${step})
  target_link_libraries(${step} PRIVATE Hereditas::hereditas)
  list(APPEND step_programs ${step})
endforeach()
add_custom_target(programs DEPENDS hereditas ${step_programs})

add_executable(history-bandwidth bench/history_bandwidth.cc)
hereditas_setup_target(history-bandwidth)
target_link_libraries(history-bandwidth PRIVATE Hereditas::hereditas)

add_executable(library-algebra EXCLUDE_FROM_ALL bench/library_algebra.cc)
hereditas_setup_target(library-algebra)
target_link_libraries(library-algebra PRIVATE Hereditas::hereditas)

if(HEREDITAS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/install.cmake)
