# What pip builds: the library of this checkout, with its Python module.
cmake_minimum_required(VERSION 3.22)
project(TollwayPython LANGUAGES NONE)

set(TOLLWAY_BUILT "" CACHE PATH "A build folder of the checkout that has the module already, so that nothing is compiled")
if(TOLLWAY_BUILT)
  install(SCRIPT ${TOLLWAY_BUILT}/cmake_install.cmake COMPONENT python)
  return()
endif()

enable_language(C CXX)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_UNITY_BUILD ON)
set(TOLLWAY_PYTHON ON)
set(highs_ROOT ${PROJECT_SOURCE_DIR}/../../build/highs CACHE PATH "Where HiGHS is; by default, where tools/run puts it")
add_subdirectory(../.. tollway)
