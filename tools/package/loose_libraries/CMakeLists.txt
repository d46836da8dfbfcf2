# Clipper and the compiled parts of Boost, whose own builds cannot make just these as static libraries.
cmake_minimum_required(VERSION 3.22)
project(LooseLibraries LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(Boost REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)

add_library(polyclipping STATIC ${SOURCES}/libpolyclipping/cpp/clipper.cpp)
install(FILES ${SOURCES}/libpolyclipping/cpp/clipper.hpp DESTINATION include/polyclipping)

set(boost ${SOURCES}/boost1.74/libs)
add_library(boost_iostreams STATIC ${boost}/iostreams/src/lzma.cpp ${boost}/iostreams/src/zlib.cpp)
target_link_libraries(boost_iostreams PRIVATE Boost::headers LibLZMA::LibLZMA ZLIB::ZLIB)

# What wide expressions need.
set(regex regex regex_raw_buffer regex_traits_defaults static_mutex winstances)
list(TRANSFORM regex REPLACE ".+" "${boost}/regex/src/\\0.cpp")
add_library(boost_regex STATIC ${regex})
target_link_libraries(boost_regex PRIVATE Boost::headers)

install(TARGETS polyclipping boost_iostreams boost_regex)
