include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(TBB)
find_dependency(fmt)

include(${CMAKE_CURRENT_LIST_DIR}/TollwayTargets.cmake)
