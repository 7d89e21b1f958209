# Installs the build, solves a shipped example with it, and builds programs against it.
set(scratch ${BUILD}/tests/package)
file(REMOVE_RECURSE ${scratch})
file(MAKE_DIRECTORY ${scratch})

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${scratch} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${scratch}/prefix)
run(${scratch}/prefix/bin/hereditas prefix/share/hereditas/prm/models/plume.prm --output plume
  --set "Time/End time = 1e-3" --set "Output/Format = none")
run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR} -B outside -G ${GENERATOR}
  -DSTEP=${scratch}/prefix/share/hereditas/steps/step-1.cc
  -DCMAKE_PREFIX_PATH=${scratch}/prefix -Ddeal.II_DIR=${DEAL_II_DIR}
  -DCMAKE_BUILD_TYPE=${TYPE} -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_CXX_FLAGS_RELEASE=)
run(${CMAKE_COMMAND} --build outside)
run(${scratch}/outside/outside)
run(${scratch}/outside/changed-problem)
run(${scratch}/outside/my-step prefix/share/hereditas/prm/step-1.prm)
