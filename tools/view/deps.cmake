find_package(PkgConfig REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
target_link_libraries(${target} PRIVATE PkgConfig::HTTPLIB)

find_file(TOLLWAY_THREE_JS three.min.js PATHS /usr/share/javascript/three DOC "three.js, as a classic script")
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
              ${web}/solids.js ${web}/stack.js ${web}/steering.js ${web}/main.js)
