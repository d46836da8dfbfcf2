# Clang and libc++, which are what macOS has.
include(${CMAKE_CURRENT_LIST_DIR}/common.cmake)
set(CMAKE_C_COMPILER clang-19)
set(CMAKE_CXX_COMPILER clang++-19)
# Boost 1.74 still uses std::unary_function.
set(CMAKE_CXX_FLAGS_INIT "-stdlib=libc++ -DBOOST_NO_CXX98_FUNCTION_BASE")
string(APPEND CMAKE_CXX_FLAGS_INIT " -include ${CMAKE_CURRENT_LIST_DIR}/apple_integers.h")
# This build is only a check, and takes half the time unoptimised.
set(CMAKE_BUILD_TYPE None CACHE STRING "Build type")
