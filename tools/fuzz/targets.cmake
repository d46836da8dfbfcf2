add_executable(tollway_fuzz ${CMAKE_CURRENT_LIST_DIR}/fuzz.cpp ${CMAKE_CURRENT_LIST_DIR}/mutator.cpp)
tollway_compile_settings(tollway_fuzz)
target_link_libraries(tollway_fuzz PRIVATE tollway_tools_cli)
target_link_options(tollway_fuzz PRIVATE -fsanitize=fuzzer,address,undefined)

# The fuzzer reads and checks, but never routes, so the searches and solvers are left plain and quick to compile.
get_property(parts GLOBAL PROPERTY TOLLWAY_MODULES)
list(FILTER parts INCLUDE REGEX "_(io_.*|cli|base|geometry|certificate|data|rules|check)$")
foreach(part tollway_fuzz ${parts})
  target_compile_options(${part} PRIVATE -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
                         -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
endforeach()
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/mutator.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all
                                                                          SKIP_UNITY_BUILD_INCLUSION ON)
