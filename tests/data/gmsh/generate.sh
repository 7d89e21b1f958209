#!/bin/sh
# Writes the meshes of tests/input/gmsh_test.cc. Run it in this directory.
set -e
mesh() { name=$1; shift; gmsh -v 1 "$@" -o "$name.msh"; }

for version in 22 41; do
  mesh strip-$version strip.geo -2 -format msh$version
  mesh strip-$version-binary strip.geo -2 -format msh$version -bin
  mesh strip-$version-parametric strip.geo -2 -format msh$version -save_parametric
done
mesh strip-41-partitioned strip.geo -2 -format msh41 -part 2
mesh strip-triangles strip.geo -2 -format msh41 -setnumber triangles 1
mesh strip-second-order strip.geo -2 -format msh22 -order 2
mesh cube-hexahedra cube.geo -3 -format msh41
mesh cube-tetrahedra cube.geo -3 -format msh22 -setnumber tetrahedra 1
