#!/bin/sh
# Writes the meshes of the program tests.
set -e
cd "$(dirname "$0")"
mesh() {
  gmsh -v 1 slab.geo "-$2" -setnumber dimension "$2" -setnumber simplices "$3" -o "$1.msh"
}

mesh lines 1 1
mesh triangles 2 1
mesh quadrilaterals 2 0
mesh tetrahedra 3 1
mesh hexahedra 3 0
