# As back ends, the solvers keep the folder that HiGHS lives in out of the program's own search path.
find_package(highs CONFIG QUIET)
if(highs_FOUND AND HIGHS_VERSION VERSION_GREATER_EQUAL 1.7)
  tollway_back_end(highs highs::highs)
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
  tollway_back_end(clp PkgConfig::CBC)
endif()

if(NOT TARGET tollway_highs AND NOT TARGET tollway_clp)
  message(WARNING "Neither HiGHS nor Cbc was found, so the LP methods will refuse to run")
endif()
