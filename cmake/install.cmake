include(CMakePackageConfigHelpers)

install(TARGETS hereditas)
# "step-1" is too common a name for a shared folder of programs.
foreach(step ${step_programs})
  install(PROGRAMS $<TARGET_FILE:${step}> TYPE BIN RENAME hereditas-${step})
endforeach()
install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/hereditas)
install(FILES ${steps} DESTINATION ${CMAKE_INSTALL_DATADIR}/hereditas/steps)
set(documents ${CMAKE_INSTALL_DATAROOTDIR}/doc/hereditas)
install(FILES README.md LICENSE DESTINATION ${documents})
install(DIRECTORY doc DESTINATION ${documents})

# These headers are a promise to users; all others may change with any release.
foreach(header
    base/error.h base/format.h base/point.h
    basis/basis.h basis/bezier.h basis/dual_bernstein.h basis/spline.h
    expression/expression.h expression/formula_function.h expression/separation.h
    input/parameters.h input/problem.h input/read_problem.h
    kernel/kernel.h output/log.h output/plot.h
    stability/amplification.h run/command_line.h run/program.h study/shape_parameter.h run/solve.h
    run/trajectory.h space/fe_bezier.h space/fe_bspline.h
    tutorial/table.h tutorial/traits.h tutorial/tutorial.h)
  get_filename_component(part ${header} DIRECTORY)
  install(FILES include/hereditas/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hereditas/${part})
endforeach()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Hereditas)
install(TARGETS hereditas_library EXPORT HereditasTargets)
install(EXPORT HereditasTargets NAMESPACE Hereditas:: DESTINATION ${package})
configure_package_config_file(cmake/HereditasConfig.cmake.in HereditasConfig.cmake
  INSTALL_DESTINATION ${package})
write_basic_package_version_file(HereditasConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/deal_ii.cmake ${PROJECT_BINARY_DIR}/HereditasConfig.cmake
  ${PROJECT_BINARY_DIR}/HereditasConfigVersion.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hereditas)
set(CPACK_PACKAGE_CONTACT "The Hereditas authors")
set(CPACK_PACKAGE_DESCRIPTION "Solves convection-diffusion-reaction equations with a past.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0-serial | libopenblas0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdeal.ii-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh")
include(CPack)
