cmake_minimum_required(VERSION 3.22)
project(Tollway VERSION 0.1.0 DESCRIPTION "A router for circuit boards and chips" LANGUAGES C CXX)

option(TOLLWAY_PROGRAM "Build and install the program, not only the library" ${PROJECT_IS_TOP_LEVEL})
option(TOLLWAY_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TOLLWAY_PYTHON "Build the Python package's module, which needs pybind11" OFF)
option(TOLLWAY_FUZZ "Build the fuzzer, which needs Clang" OFF)
option(TOLLWAY_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(PROJECT_IS_TOP_LEVEL)
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

find_package(Boost 1.74 REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

# How a search path for libraries names the folder of the file that holds it.
set(origin $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>)

include(tools/cmake/modules.cmake)

tollway_module(engine/base)
tollway_module(engine/geometry)
tollway_module(engine/model)

# The solvers, which know no kind of design.
tollway_module(engine/search model)
tollway_module(engine/negotiate model)
tollway_module(engine/lp model search negotiate)
tollway_module(engine/exact model search negotiate lp)
tollway_module(engine/proof model lp certificate)
tollway_module(engine/methods model negotiate lp exact proof certificate)
tollway_module(engine/certificate chip/data graph/data)

# The kinds of design. None uses another, and each is checked from its data alone.
tollway_module(engine/chip/data)
tollway_module(engine/chip/check chip/data)
tollway_module(engine/chip/route chip/data chip/check model search negotiate proof methods certificate)
tollway_module(engine/chip/placed chip/data chip/check chip/route methods certificate)

tollway_module(engine/graph/data)
tollway_module(engine/graph/check graph/data)
tollway_module(engine/graph/route graph/data graph/check model search proof methods certificate)

tollway_module(engine/analog/data geometry)
tollway_module(engine/analog/check geometry analog/data)
tollway_module(engine/analog/route geometry analog/data analog/check model search negotiate lp methods)

tollway_module(engine/board/data geometry)
tollway_module(engine/board/rules geometry board/data)
tollway_module(engine/board/intent geometry board/data)
tollway_module(engine/board/check geometry board/data board/rules board/intent)
tollway_module(engine/board/grid geometry board/data board/rules board/intent model)
tollway_module(engine/board/global geometry board/data board/rules board/intent board/grid graph/data graph/check
               graph/route model negotiate methods)
tollway_module(engine/board/search geometry board/data board/rules board/grid model search)
tollway_module(engine/board/optimise geometry board/data board/rules)
tollway_module(engine/board/diagnose geometry board/data board/rules)
tollway_module(engine/board/route geometry board/data board/rules board/intent board/check board/grid board/global board/search
               board/optimise board/diagnose graph/data model negotiate methods)

tollway_module(engine/api negotiate lp methods chip/data chip/route chip/placed graph/data graph/route analog/data analog/route
               board/data board/check board/route)

find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)

# Readers and writers see only data and io/text. A format's glue, format.cpp, may also use what follows GLUE.
tollway_module(io/text)
tollway_module(io/report io/text geometry chip/data graph/data analog/data board/data)
tollway_module(io/certificate io/text certificate)
tollway_module(io/document io/text io/report io/certificate api graph/data board/rules board/intent
               board/check)  # what the formats' glue shares
tollway_module(io/chip io/text chip/data GLUE io/document)
tollway_module(io/lef io/text)
tollway_module(io/def io/text io/lef chip/data chip/check GLUE api io/document io/report io/certificate)
tollway_module(io/graph io/text graph/data GLUE io/document)
tollway_module(io/packing io/text graph/data GLUE io/document)
tollway_module(io/switchbox io/text graph/data GLUE api io/document io/report io/certificate)
tollway_module(io/layout io/text io/lef geometry analog/data GLUE api io/document io/report)
tollway_module(io/kicad io/text geometry board/data GLUE board/rules io/document)
tollway_module(io/specctra io/text geometry board/data GLUE io/document)
tollway_module(io/formats io/text io/document io/chip io/def io/graph io/packing io/switchbox io/layout io/kicad io/specctra)
tollway_module(io/run io/text api)
tollway_module(io/compare io/text io/report)
tollway_module(io/lp io/text lp)
tollway_module(io/job api lp io/text io/document io/formats io/certificate io/report io/run io/compare io/graph io/lp)
tollway_module(io/library api io/job)
add_library(Tollway::tollway ALIAS tollway_io_library)
target_include_directories(tollway_io_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/io/library>)
get_property(library_modules GLOBAL PROPERTY TOLLWAY_MODULES)

if(TOLLWAY_PYTHON)
  tollway_module(tools/python/bindings api io/text io/report io/run io/compare io/graph io/lp io/job)
endif()

if(NOT TOLLWAY_PROGRAM)
  return()
endif()

find_package(CLI11 REQUIRED)

tollway_module(tools/view api board/intent io/text io/document io/formats io/report io/run)
tollway_module(tools/cli api lp io/text io/run io/job io/specctra tools/view)

add_library(tollway_main OBJECT tools/main.cpp)
tollway_compile_settings(tollway_main)
target_link_libraries(tollway_main PUBLIC tollway_tools_cli)
add_executable(tollway)
target_link_libraries(tollway PRIVATE tollway_main)

if(NOT CMAKE_CROSSCOMPILING)  # the manual is written by running the program
  include(tools/cmake/install.cmake)
endif()

if(TOLLWAY_FUZZ)
  include(tools/fuzz/targets.cmake)
endif()
if(TOLLWAY_TESTS)
  enable_testing()
  include(tools/cmake/tests.cmake)
  include(tools/bench/targets.cmake)
endif()
