find_path(CLIPPER_INCLUDE_DIR polyclipping/clipper.hpp REQUIRED)
find_library(CLIPPER_LIBRARY polyclipping REQUIRED)
target_include_directories(${target} SYSTEM PRIVATE ${CLIPPER_INCLUDE_DIR})
target_link_libraries(${target} PRIVATE ${CLIPPER_LIBRARY})
