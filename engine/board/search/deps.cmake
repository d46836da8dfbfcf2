# The searches are short loops over small inlined functions, where this pays.
target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
# The distance field passes wide vectors only between functions that are always inlined.
target_compile_options(${target} PRIVATE -Wno-psabi)
