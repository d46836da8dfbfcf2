add_executable(tollway_fuzz ${CMAKE_CURRENT_LIST_DIR}/fuzz.cpp)
tollway_compile_settings(tollway_fuzz)
target_link_libraries(tollway_fuzz PRIVATE tollway_io)
target_link_options(tollway_fuzz PRIVATE -fsanitize=fuzzer)
