set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS TOLLWAY_VERSION="${PROJECT_VERSION}")

# libc++ has no std::from_chars for fractions.
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
target_include_directories(${target} SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
