# caretaker_embed_text(TARGET OUTPUT FOLDER GLOB...) lets TARGET include OUTPUT, which holds one
# initializer {"name", "text"} for each matching file under FOLDER. The build runs this file as a
# script to write it.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(caretaker_embed_text target output folder)
    list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE globs)
    file(GLOB files CONFIGURE_DEPENDS ${globs})
    set(directory ${CMAKE_CURRENT_BINARY_DIR}/embedded/${target})
    add_custom_command(
      OUTPUT ${directory}/${output}
      COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DFOLDER=${folder} -DOUTPUT=${directory}/${output}
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    target_sources(${target} PRIVATE ${directory}/${output})
    target_include_directories(${target} PRIVATE ${directory})
  endfunction()
  return()
endif()

set(content "")
foreach(path IN LISTS FILES)
  file(READ ${path} text)
  file(RELATIVE_PATH name ${FOLDER} ${path})
  string(APPEND content "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${content}")
