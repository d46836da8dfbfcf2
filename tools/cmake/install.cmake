# What `cmake --install` and CPack lay out: the program with its manual and examples, and the library.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder lib/cmake/Tollway)
set_target_properties(tollway_io_library PROPERTIES EXPORT_NAME tollway)
install(TARGETS ${library_modules} EXPORT Tollway ARCHIVE DESTINATION lib/tollway LIBRARY DESTINATION lib/tollway
        INCLUDES DESTINATION include/tollway)
install(EXPORT Tollway NAMESPACE Tollway:: FILE TollwayTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(TollwayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/cmake/TollwayConfig.cmake ${PROJECT_BINARY_DIR}/TollwayConfigVersion.cmake
        DESTINATION ${package_folder})

# The public headers are tollway.hpp and whatever it includes.
install(FILES io/library/tollway.hpp DESTINATION include/tollway)
set(waiting io/library/tollway.hpp)
set(public_headers)
while(waiting)
  list(POP_FRONT waiting header)
  file(STRINGS ${header} included REGEX "^#include \"")
  list(TRANSFORM included REPLACE "^#include \"([^\"]*)\".*" "\\1")
  foreach(path IN LISTS included)
    if(NOT path IN_LIST public_headers)
      list(APPEND public_headers ${path})
      list(APPEND waiting ${path})
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
      get_filename_component(folder ${path} DIRECTORY)
      install(FILES ${path} DESTINATION include/tollway/${folder})
    endif()
  endforeach()
endwhile()

# The installed program is linked by itself. A file whose search path CMake rewrites on installing gets an empty entry
# in it until then, and would load libraries from whatever folder it is run in.
add_executable(tollway_installed)
target_link_libraries(tollway_installed PRIVATE tollway_main)
set_target_properties(tollway_installed PROPERTIES OUTPUT_NAME tollway RUNTIME_OUTPUT_DIRECTORY installed
                      INSTALL_RPATH ${origin}/../lib/tollway BUILD_WITH_INSTALL_RPATH ON)
add_dependencies(tollway tollway_installed)
install(TARGETS tollway_installed)
add_custom_command(TARGET tollway POST_BUILD
                   COMMAND tollway reference manual > tollway.1
                   COMMAND tollway reference completion > tollway.bash
                   BYPRODUCTS tollway.1 tollway.bash WORKING_DIRECTORY ${PROJECT_BINARY_DIR})
install(FILES ${PROJECT_BINARY_DIR}/tollway.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/tollway.bash RENAME tollway
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY docs/schemas configs DESTINATION ${CMAKE_INSTALL_DATADIR}/tollway
        PATTERN "*.routed.*" EXCLUDE PATTERN "*.html" EXCLUDE PATTERN "*.summary.json" EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tollway)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tollway)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_NAME tollway)
set(CPACK_PACKAGE_CONTACT "The Tollway maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libboost-dev, libboost-iostreams-dev, libboost-regex-dev, libfmt-dev, liblzma-dev, libpolyclipping-dev, libtbb-dev, zlib1g-dev")
include(CPack)
