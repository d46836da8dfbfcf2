# Each folder of the architecture is one library, made of the sources found in it.

function(tollway_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  # Fused multiply-add would let results differ between processors.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off
                                           $<$<BOOL:${TOLLWAY_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# tollway_module(FOLDER [MODULE...]) makes tollway_<last part of FOLDER>, which uses the modules listed.
# Any deps.cmake below the folder runs with `target` set to the library.
function(tollway_module folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/backends/[^/]*$")  # loaded at run time, and built by a deps.cmake
  if(NOT sources)
    return()
  endif()
  get_filename_component(name ${folder} NAME)
  set(target tollway_${name})
  add_library(${target} STATIC ${sources})
  tollway_compile_settings(${target})
  target_link_libraries(${target} PRIVATE fmt::fmt TBB::tbb Boost::headers)
  foreach(used IN LISTS ARGN)
    if(TARGET tollway_${used})
      target_link_libraries(${target} PUBLIC tollway_${used})
    endif()
  endforeach()
  set_property(GLOBAL APPEND PROPERTY TOLLWAY_MODULES ${target})
  file(GLOB_RECURSE extras CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/deps.cmake)
  foreach(extra IN LISTS extras)
    include(${extra})
  endforeach()
endfunction()

# tollway_back_end(NAME LIBRARY), in a deps.cmake, makes backends/NAME.cpp a library that is loaded on first use.
function(tollway_back_end name library)
  add_library(tollway_${name} MODULE ${CMAKE_CURRENT_LIST_DIR}/backends/${name}.cpp)
  tollway_compile_settings(tollway_${name})
  target_link_libraries(tollway_${name} PRIVATE ${library})
  set_target_properties(tollway_${name} PROPERTIES CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON
                                                   LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(${target} tollway_${name})
  install(TARGETS tollway_${name} LIBRARY DESTINATION lib/tollway)
endfunction()
