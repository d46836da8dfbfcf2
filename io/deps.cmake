target_link_libraries(${target} PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB LibLZMA::LibLZMA)

# A folder with a format.cpp is an input format: it defines `Format <folder>Format()`.
file(GLOB formats CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/*/format.cpp)
list(TRANSFORM formats REPLACE "/format.cpp" "Format()")
list(JOIN formats ", " calls)
list(TRANSFORM formats PREPEND "Format " OUTPUT_VARIABLE declarations)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/format_list.cpp CONTENT [[
#include "io/document.hpp"
namespace tollway::io {
@declarations@;
std::vector<Format> formats() { return {@calls@}; }
}
]] @ONLY)
target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/generated/format_list.cpp)
