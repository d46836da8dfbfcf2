# tollway_embed(TARGET HEADER FUNCTION FILE...) defines `std::string_view FUNCTION()`, which HEADER declares,
# to return the files joined. JavaScript modules lose their imports, so that they make one module: each must
# come after those that it imports, and no two may declare the same name.
if(CMAKE_SCRIPT_MODE_FILE)
  set(text "")
  foreach(file IN LISTS FILES)
    file(READ ${file} part)
    string(REGEX REPLACE "\nimport {[^}]*} from \"[^\"]*\";" "" part "\n${part}")
    string(SUBSTRING "${part}" 1 -1 part)
    string(APPEND text "${part}")
  endforeach()
  file(WRITE ${OUTPUT} "#include \"${HEADER}\"
std::string_view ${FUNCTION}() {
  static constexpr char text[] = R\"tollway-asset(${text})tollway-asset\";
  return {text, sizeof(text) - 1};
}
")
  return()
endif()

function(tollway_embed target header function)
  string(MAKE_C_IDENTIFIER ${function} name)
  set(output ${PROJECT_BINARY_DIR}/generated/${name}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DHEADER=${header} -DFUNCTION=${function} "-DFILES=${ARGN}" -P
            ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
