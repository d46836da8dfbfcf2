set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS TOLLWAY_VERSION="${PROJECT_VERSION}")
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/back_end.cpp PROPERTIES
                            COMPILE_DEFINITIONS TOLLWAY_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
