# Each folder under tests/ is one GoogleTest program, and each tests/scripts/*_test.* one script test.
find_package(GTest REQUIRED)

function(tollway_test_settings target)
  tollway_compile_settings(${target})
  target_compile_options(${target} PRIVATE -O0)  # tests spend their time in the libraries
  target_compile_definitions(${target} PRIVATE TOLLWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PUBLIC tollway_cli GTest::gmock fmt::fmt TBB::tbb nlohmann_json::nlohmann_json)
endfunction()

file(GLOB support CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/support/*.cpp)
add_library(test_support STATIC ${support})
tollway_test_settings(test_support)

file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/*/*_test.cpp)
list(TRANSFORM cases REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${name} ${sources})
  tollway_test_settings(test_${name})
  target_link_libraries(test_${name} PRIVATE test_support GTest::gtest_main)
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/scripts/*_test.*)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND ${script} $<TARGET_FILE:tollway> WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
