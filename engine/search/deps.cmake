# The searches are short loops over small inlined functions, where this pays.
target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
