# The C++ tests make a few GoogleTest programs, and each tests/end_to_end/*_test.* is one script test.
find_package(GTest REQUIRED)

function(tollway_test_settings target)
  tollway_compile_settings(${target})
  target_compile_options(${target} PRIVATE -O0)  # tests spend their time in the libraries
  target_compile_definitions(${target} PRIVATE TOLLWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PUBLIC tollway_tools_cli tollway_io_library GTest::gmock fmt::fmt TBB::tbb nlohmann_json::nlohmann_json)
endfunction()

file(GLOB support CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/support/*.cpp)
add_library(test_support STATIC ${support})
tollway_test_settings(test_support)

# Each program takes what the ones before it have left in its folder. They are few because most of a test's time to
# compile goes to GoogleTest's own templates, and each runs in shards so that all cores are used.
file(GLOB_RECURSE cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/*_test.cpp)
add_custom_target(unit_tests)
set(shards 0 1 2)
list(LENGTH shards shard_count)
foreach(folder engine/api engine/board engine io tools)
  get_filename_component(name ${folder} NAME)
  set(sources)
  foreach(case IN LISTS cases)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/tests ${case})
    if(path MATCHES "^${folder}/")
      list(APPEND sources ${case})
      list(REMOVE_ITEM cases ${case})
    endif()
  endforeach()
  add_executable(test_${name} ${sources})
  tollway_test_settings(test_${name})
  target_link_libraries(test_${name} PRIVATE test_support GTest::gtest_main)
  add_dependencies(unit_tests test_${name})
  foreach(shard IN LISTS shards)
    add_test(NAME ${name}_${shard} COMMAND test_${name} --gtest_brief=1)
    set_tests_properties(${name}_${shard} PROPERTIES LABELS unit
                         ENVIRONMENT "GTEST_TOTAL_SHARDS=${shard_count};GTEST_SHARD_INDEX=${shard}")
  endforeach()
endforeach()
# Its tests instantiate the searches' templates, and the linker hands those copies to the libraries too.
target_compile_options(test_engine PRIVATE -Og)
if(cases)
  message(FATAL_ERROR "These tests belong to no program: ${cases}")
endif()

file(GLOB scripts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/end_to_end/*_test.*)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND ${script} $<TARGET_FILE:tollway> WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
