# The archive itself, since the shared library would load ICU at every start.
find_library(TOLLWAY_BOOST_REGEX libboost_regex.a REQUIRED)
target_link_libraries(${target} PRIVATE ${TOLLWAY_BOOST_REGEX})
