find_package(GTest REQUIRED)

add_library(test_main OBJECT support/main.cc)
hereditas_setup_target(test_main)
target_link_libraries(test_main PUBLIC Hereditas::hereditas GTest::gtest)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_main PUBLIC HEREDITAS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Loading deal.II takes longer than most tests, so each folder is one program and one ctest entry.
foreach(folder algebra basis expression history input model published run space time)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*_test.cc)
  add_executable(test-${folder} ${files})
  hereditas_setup_target(test-${folder})
  target_compile_options(test-${folder} PRIVATE -O0)
  target_link_libraries(test-${folder} PRIVATE test_main)
  add_test(NAME ${folder} COMMAND test-${folder} --gtest_brief=1)
endforeach()

# Another Python may come first on the PATH and lack the system's modules.
function(has_meshio result candidate)
  execute_process(COMMAND ${candidate} -c "import meshio" RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(HEREDITAS_PYTHON python3 PATHS /usr/bin VALIDATOR has_meshio)
find_program(HEREDITAS_MPIEXEC NAMES mpirun mpiexec)
if(HEREDITAS_PYTHON AND HEREDITAS_MPIEXEC)
  file(GLOB scripts CONFIGURE_DEPENDS programs/test_*.py)
  foreach(script ${scripts})
    get_filename_component(module ${script} NAME_WE)
    string(REPLACE "test_" "programs/" name ${module})
    add_test(NAME ${name} COMMAND ${HEREDITAS_PYTHON} -B -m unittest ${module}
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/programs)
    set_property(TEST ${name} PROPERTY ENVIRONMENT
      HEREDITAS=$<TARGET_FILE:hereditas> MPIEXEC=${HEREDITAS_MPIEXEC})
  endforeach()
else()
  message(WARNING "The tests of the programs are left out: they need mpirun, and Python with meshio.")
endif()

if(NOT HEREDITAS_SANITIZERS)
  add_test(NAME package COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR}
    -DTYPE=${CMAKE_BUILD_TYPE} -DCOMPILER=${CMAKE_CXX_COMPILER} -DDEAL_II_DIR=${deal.II_DIR}
    -DGENERATOR=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
endif()
