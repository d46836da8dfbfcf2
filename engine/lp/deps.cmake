# Each LP back end is a library of its own, which solver.cpp loads on first use. So the program starts
# without them, and the folder that HiGHS lives in never joins the program's own search path.
target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/solver.cpp PROPERTIES
                            COMPILE_DEFINITIONS TOLLWAY_LP_BUILD_DIR="${PROJECT_BINARY_DIR}")

function(tollway_lp_back_end name library)
  add_library(tollway_${name} MODULE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/backends/${name}.cpp)
  tollway_compile_settings(tollway_${name})
  target_link_libraries(tollway_${name} PRIVATE ${library})
  set_target_properties(tollway_${name} PROPERTIES CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON
                                                   LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(tollway_lp tollway_${name})
  install(TARGETS tollway_${name} LIBRARY DESTINATION lib/tollway)
endfunction()

find_package(highs CONFIG QUIET)
if(highs_FOUND AND HIGHS_VERSION VERSION_GREATER_EQUAL 1.7)
  tollway_lp_back_end(highs highs::highs)
  # A HiGHS that is not the system's own is installed with us, so that the program needs no other folder.
  get_target_property(highs_type highs::highs TYPE)
  if(highs_type STREQUAL SHARED_LIBRARY AND NOT highs_DIR MATCHES "^/usr/lib")
    set_target_properties(tollway_highs PROPERTIES INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH OFF)
    install(IMPORTED_RUNTIME_ARTIFACTS highs::highs LIBRARY DESTINATION lib/tollway)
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
  tollway_lp_back_end(clp PkgConfig::CBC)
endif()

if(NOT TARGET tollway_highs AND NOT TARGET tollway_clp)
  message(WARNING "Neither HiGHS nor Cbc was found, so the LP methods will refuse to run")
endif()
