# The solvers are behind one shared library, so that a program which embeds Tollway needs none of their headers or
# link lines.
set(TOLLWAY_SOLVER_LINKAGE SHARED CACHE STRING "STATIC puts the LP solvers into the program itself")
add_library(tollway_lp_solvers ${TOLLWAY_SOLVER_LINKAGE} ${CMAKE_CURRENT_LIST_DIR}/back_ends/back_ends.cpp)
tollway_compile_settings(tollway_lp_solvers)
set(solver_folder ${PROJECT_BINARY_DIR}/lib)
set_target_properties(tollway_lp_solvers PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${solver_folder} UNITY_BUILD OFF
                      INSTALL_RPATH ${origin} INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
target_link_libraries(${target} PRIVATE tollway_lp_solvers)
set_property(GLOBAL APPEND PROPERTY TOLLWAY_MODULES tollway_lp_solvers)

function(tollway_lp_solver name library)
  string(TOUPPER ${name} macro)
  target_sources(tollway_lp_solvers PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/back_ends/${name}.cpp)
  target_compile_definitions(tollway_lp_solvers PRIVATE TOLLWAY_${macro})
  target_link_libraries(tollway_lp_solvers PRIVATE ${library})
endfunction()

find_package(highs 1.7 CONFIG QUIET)
if(highs_FOUND)
  tollway_lp_solver(highs highs::highs)
  get_target_property(highs_type highs::highs TYPE)
  if(highs_type STREQUAL SHARED_LIBRARY AND NOT APPLE AND NOT highs_DIR MATCHES "^/usr/lib")
    # A HiGHS that is not the system's own is copied beside our library. Its own folder must stay off the search path,
    # as it may hold another C++ runtime.
    get_target_property(highs_file highs::highs IMPORTED_LOCATION_RELEASE)
    get_target_property(highs_name highs::highs IMPORTED_SONAME_RELEASE)
    configure_file(${highs_file} ${solver_folder}/${highs_name} COPYONLY)
    set_target_properties(highs::highs PROPERTIES IMPORTED_LOCATION_RELEASE ${solver_folder}/${highs_name})
    install(FILES ${solver_folder}/${highs_name} DESTINATION lib/tollway)
    install(FILES ${highs_DIR}/../../../share/doc/HIGHS/LICENSE.txt DESTINATION share/doc/tollway
            RENAME HiGHS-LICENSE.txt OPTIONAL)
  endif()
endif()

find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  set(PKG_CONFIG_USE_CMAKE_PREFIX_PATH OFF)
  pkg_check_modules(CBC QUIET IMPORTED_TARGET cbc)
endif()
if(CBC_FOUND)
  tollway_lp_solver(clp PkgConfig::CBC)
  target_sources(tollway_lp_solvers PRIVATE ${CMAKE_CURRENT_LIST_DIR}/back_ends/clp_crash.cpp)
endif()

if(NOT highs_FOUND AND NOT CBC_FOUND)
  message(WARNING "Neither HiGHS nor Cbc was found, so the LP methods will refuse to run")
endif()
