# The searches on chips are short loops over small inlined functions, where this pays.
target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
# The sweeps pass wide vectors only between functions that are always inlined, so no calling convention applies.
target_compile_options(${target} PRIVATE -Wno-psabi)
