include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(TBB)
find_dependency(fmt)
find_dependency(ZLIB)
find_dependency(LibLZMA)

include(${CMAKE_CURRENT_LIST_DIR}/TollwayTargets.cmake)
