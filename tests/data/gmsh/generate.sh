#!/bin/sh
# Writes the meshes of the tests in tests/input. Run it in this directory.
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
mesh strip-1 strip.geo -2 -format msh1
mesh strip-40 strip.geo -2 -format msh40
mesh strip-40-parametric strip.geo -2 -format msh40 -save_parametric
mesh strip-40-partitioned strip.geo -2 -format msh40 -part 2
mesh strip-22-partitioned strip.geo -2 -format msh22 -part 2
for version in 22 40 41; do
  mesh part-$version strip.geo -2 -format msh$version -part 2 -part_split
  mv part-${version}_1.msh part-$version.msh
  rm part-${version}_2.msh
done
mesh periodic-22 periodic.geo -2 -format msh22
mesh periodic-41-binary periodic.geo -2 -format msh41 -bin

# pair NAME DIMENSION CONSTANT=VALUE...
pair() {
  name=$1 dim=$2
  shift 2
  mesh "pair-$name" pair.geo "-$dim" -format msh22 -setnumber dim "$dim" \
    $(for setting; do echo "-setnumber ${setting%=*} ${setting#*=}"; done)
}
for dim in 2 3; do
  pair touching-$dim $dim
  pair staggered-$dim $dim lift=0.3
  pair overlapping-$dim $dim start=0.9 lift=0.9
  pair apart-$dim $dim start=1.001
  pair corner-$dim $dim lift=1
  pair joined-$dim $dim joined=1 inner=1
done
pair finer-2 2 ratio=3
pair disc-2 2 disc=1 ratio=2

# Gmsh 4.8 no longer writes the binary form of format 4.0.
/usr/bin/python3 -c '
import meshio
square = meshio.Mesh([[0., 0., 0.], [2., 0., 0.], [2., 1., 0.], [0., 1., 0.]],
                     [("quad", [[0, 1, 2, 3]])])
meshio.gmsh.write("square-40-binary.msh", square, fmt_version="4.0", binary=True)'
