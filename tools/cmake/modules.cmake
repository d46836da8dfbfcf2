# Each folder of the architecture is one library, made of the sources found in it.

function(tollway_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  # Fused multiply-add would let results differ between processors.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off
                                           $<$<BOOL:${TOLLWAY_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Links one of Boost's compiled libraries. Programs take its archive, since the shared library would load bzip2, zstd or
# ICU at every start. A shared library cannot, as the archive need not be position-independent.
function(tollway_link_boost target name)
  find_library(TOLLWAY_BOOST_${name}_FOR_PROGRAMS NAMES libboost_${name}.a boost_${name} REQUIRED)
  find_library(TOLLWAY_BOOST_${name} boost_${name} REQUIRED)
  set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  target_link_libraries(${target} PRIVATE $<IF:${in_program},${TOLLWAY_BOOST_${name}_FOR_PROGRAMS},${TOLLWAY_BOOST_${name}}>)
endfunction()

# tollway_module(FOLDER [USES...]) makes a library of a folder. engine/board/rules is known as board/rules, and its
# target is tollway_board_rules; io/kicad is tollway_io_kicad. The folder may include engine/base and the modules listed,
# and no others: tools/lint/check_includes.py sees to that. Its deps.cmake, if it has one, runs with `target` set.
function(tollway_module folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/back_ends/[^/]*$")  # built by a deps.cmake
  # NAME_windows.cpp stands in for NAME_posix.cpp, and keeps the macros of windows.h to itself.
  if(WIN32)
    list(FILTER sources EXCLUDE REGEX "_posix\\.cpp$")
    file(GLOB for_windows ${PROJECT_SOURCE_DIR}/${folder}/*_windows.cpp)
    set_source_files_properties(${for_windows} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  else()
    list(FILTER sources EXCLUDE REGEX "_windows\\.cpp$")
  endif()
  set(targets ${folder} ${ARGN} base)
  list(REMOVE_ITEM targets GLUE)
  list(TRANSFORM targets REPLACE "^engine/" "")
  list(TRANSFORM targets REPLACE "/" "_")
  list(TRANSFORM targets PREPEND tollway_)
  list(REMOVE_DUPLICATES targets)
  list(POP_FRONT targets target)
  add_library(${target} STATIC ${sources})
  tollway_compile_settings(${target})
  target_link_libraries(${target} PUBLIC ${targets} PRIVATE fmt::fmt TBB::tbb Boost::headers)
  # The same objects go into the program and into the Python module. Without the flag, g++ would inline less in them.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  # Parsing the standard headers would otherwise take a quarter of the build.
  if(target STREQUAL tollway_base)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map> <memory>
                              <numeric> <optional> <ranges> <set> <span> <string> <unordered_map> <variant> <vector> <fmt/format.h>)
  else()
    target_precompile_headers(${target} REUSE_FROM tollway_base)
  endif()
  set_property(GLOBAL APPEND PROPERTY TOLLWAY_MODULES ${target})
  include(${PROJECT_SOURCE_DIR}/${folder}/deps.cmake OPTIONAL)
endfunction()
