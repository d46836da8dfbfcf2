# Boost.Graph's edge iterators draw a false warning from g++ 12.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized)
endif()
