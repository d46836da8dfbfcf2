# Debian describes cpp-httplib to pkg-config alone, and Homebrew to CMake alone.
find_package(httplib CONFIG QUIET)
if(httplib_FOUND)
  target_link_libraries(${target} PRIVATE httplib::httplib)
else()
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
  target_link_libraries(${target} PRIVATE PkgConfig::HTTPLIB)
endif()
if(WIN32)
  set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

find_file(TOLLWAY_THREE_JS three.min.js PATHS /usr/share/javascript/three NO_CMAKE_FIND_ROOT_PATH
          DOC "three.js, as a classic script")
set(three ${TOLLWAY_THREE_JS})
if(NOT three)
  message(WARNING "three.js was not found (Debian: libjs-three), so `tollway view` will have no 3D view")
  set(three "")
endif()

set(web ${CMAKE_CURRENT_LIST_DIR}/web)
tollway_embed(${target} tools/view/assets.hpp tollway::view::assets::page ${web}/index.html)
tollway_embed(${target} tools/view/assets.hpp tollway::view::assets::style ${web}/view.css)
tollway_embed(${target} tools/view/assets.hpp tollway::view::assets::three ${three})
tollway_embed(${target} tools/view/assets.hpp tollway::view::assets::script
              ${web}/solids.js ${web}/stack.js ${web}/client.js ${web}/controls.js ${web}/region.js ${web}/steering.js
              ${web}/result.js ${web}/actions.js ${web}/nets.js ${web}/main.js)
