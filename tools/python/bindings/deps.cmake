find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)
target_link_libraries(${target} PRIVATE pybind11::headers Python::Module)
set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden)

# The library's symbols stay inside the module, so that they meet no other module's.
Python_add_library(tollway_python MODULE WITH_SOABI $<TARGET_OBJECTS:${target}>)
target_link_libraries(tollway_python PRIVATE ${target})
target_link_options(tollway_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
set_target_properties(tollway_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON
                      INSTALL_RPATH ${origin}/lib BUILD_WITH_INSTALL_RPATH ON)

# The compiled part of the package: the module, the LP solvers, and any HiGHS that was copied beside them.
set(in_package COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS tollway_python LIBRARY DESTINATION tollway ${in_package})
install(TARGETS tollway_lp_solvers LIBRARY DESTINATION tollway/lib ${in_package})
file(GLOB highs_copy ${PROJECT_BINARY_DIR}/lib/libhighs*)
if(highs_copy)
  install(FILES ${highs_copy} DESTINATION tollway/lib ${in_package})
  install(FILES ${highs_DIR}/../../../share/doc/HIGHS/LICENSE.txt DESTINATION tollway/lib RENAME HiGHS-LICENSE.txt
          OPTIONAL ${in_package})
endif()
