# An outside project that uses Tollway: installed, or fetched if TOLLWAY_URL names a git repository.
cmake_minimum_required(VERSION 3.22)
project(Embedder LANGUAGES CXX)

if(TOLLWAY_URL)
  include(FetchContent)
  FetchContent_Declare(Tollway GIT_REPOSITORY ${TOLLWAY_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Tollway)
else()
  find_package(Tollway REQUIRED)
endif()

foreach(program embedder designs files)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE Tollway::tollway)
endforeach()
