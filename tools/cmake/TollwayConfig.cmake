include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(TBB)
find_dependency(fmt)

include(${CMAKE_CURRENT_LIST_DIR}/TollwayTargets.cmake)

# The LP solvers are loaded on first use, from the folder of the other libraries.
get_filename_component(Tollway_LIBRARY_DIR ${CMAKE_CURRENT_LIST_DIR}/../../tollway ABSOLUTE)
set_property(TARGET Tollway::tollway PROPERTY INTERFACE_LINK_OPTIONS LINKER:-rpath,${Tollway_LIBRARY_DIR})
