# The distance field's loops are written for the compiler to vectorise.
target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
