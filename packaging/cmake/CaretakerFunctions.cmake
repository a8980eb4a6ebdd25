include_guard(GLOBAL)
cmake_policy(VERSION 3.21)

# caretaker_check(TARGET [ALL] [SPEC spec...] [OPTIONS option...])
# Adds the target TARGET-check, which checks TARGET with the project's libraries that it links. With
# ALL, every build does. Any C compiler will do.
function(caretaker_check target)
  cmake_parse_arguments(PARSE_ARGV 1 arg ALL "" "SPEC;OPTIONS")
  _caretaker_arguments(arguments ${target}-check)
  if(arg_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target}-check ${all}
    COMMAND Caretaker::caretaker check "${arguments}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Checking ${target}" COMMAND_EXPAND_LISTS VERBATIM USES_TERMINAL)
  # Building the target first makes its generated sources.
  add_dependencies(${target}-check ${target})
  _caretaker_at_end(_caretaker_list_objects ${target} ${target}-check)
endfunction()

# caretaker_weave(TARGET SPEC spec... [MONITOR] [OPTIONS option...] [DEPENDS target...])
# Makes a controller or a monitor, and weaves it into TARGET and the project's libraries that it
# links. DEPENDS names the targets that generate sources. The C compiler must be caretaker's Clang.
function(caretaker_weave target)
  cmake_parse_arguments(PARSE_ARGV 1 arg MONITOR "" "SPEC;OPTIONS;DEPENDS")
  get_target_property(version Caretaker::caretaker CARETAKER_CLANG_VERSION)
  if(NOT CMAKE_C_COMPILER_ID STREQUAL "Clang" OR NOT CMAKE_C_COMPILER_VERSION MATCHES "^${version}\\.")
    message(FATAL_ERROR "caretaker_weave needs -DCMAKE_C_COMPILER=clang-${version}")
  elseif(NOT arg_SPEC)
    message(FATAL_ERROR "caretaker_weave(${target}) needs a SPEC")
  endif()
  if(arg_MONITOR)
    list(APPEND arg_OPTIONS --monitor)
  endif()
  _caretaker_arguments(arguments ${target}-synth)

  # Any header can change the controller, so synth runs in every build. Only what changed is copied.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-controller")
  add_custom_target(${target}-synth
    COMMAND Caretaker::caretaker synth "${arguments}" -o "${folder}.new"
    COMMAND "${CMAKE_COMMAND}" "-DFROM=${folder}.new" "-DTO=${folder}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/CaretakerCopyChanged.cmake"
    BYPRODUCTS "${folder}/controller.c" "${folder}/changed"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Making the controller of ${target}" COMMAND_EXPAND_LISTS VERBATIM)
  if(arg_DEPENDS)
    add_dependencies(${target}-synth ${arg_DEPENDS})
  endif()
  add_library(${target}-controller OBJECT "${folder}/controller.c")
  add_dependencies(${target}-controller ${target}-synth)
  set_target_properties(${target}-controller PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target}-controller PRIVATE -O2 -w -DCT_WOVEN)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "EXECUTABLE")
    # A file left unwoven is then an error at link time, and libraries share the program's hooks.
    target_compile_options(${target}-controller PRIVATE -DCT_WOVEN_FILE=)
    target_link_options(${target} PRIVATE "LINKER:--export-dynamic-symbol=ct_*")
  elseif(type MATCHES "SHARED|MODULE")
    # Another library's controller has hooks of the same names.
    target_compile_options(${target}-controller PRIVATE -fvisibility=protected)
  endif()
  _caretaker_at_end(_caretaker_list_objects ${target} ${target}-synth)
  _caretaker_at_end(_caretaker_add_hooks ${target} "${folder}")
endfunction()

# The words for `check` or `synth`, from the caller's parsed arguments.
function(_caretaker_arguments result holder)
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "caretaker: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(NOT CMAKE_GENERATOR MATCHES "Ninja|Makefiles")
    message(FATAL_ERROR "caretaker needs a compile database, which ${CMAKE_GENERATOR} does not write")
  endif()
  list(TRANSFORM arg_SPEC PREPEND --spec=)
  set(${result} ${arg_SPEC} ${arg_OPTIONS} -p "${CMAKE_BINARY_DIR}"
    "$<GENEX_EVAL:$<TARGET_PROPERTY:${holder},CARETAKER_OBJECTS>>" PARENT_SCOPE)
endfunction()

# Calls a function when all of the project's targets are known.
function(_caretaker_at_end name first second)
  cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]]
    CALL ${name} [[${first}]] [[${second}]])")
endfunction()

# The target, and the libraries of this project that it links, directly or not.
function(_caretaker_linked_targets result target)
  set(pending ${target})
  set(seen "")
  set(found "")
  while(NOT pending STREQUAL "")
    list(POP_FRONT pending each)
    string(REGEX REPLACE "^\\$<(LINK_ONLY|BUILD_INTERFACE):(.*)>$" "\\2" each "${each}")
    if(NOT TARGET "${each}" OR each IN_LIST seen)
      continue()
    endif()
    list(APPEND seen ${each})
    foreach(property ALIASED_TARGET IMPORTED TYPE LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
      get_target_property(${property} ${each} ${property})
    endforeach()
    if(ALIASED_TARGET)
      list(APPEND pending ${ALIASED_TARGET})
    elseif(NOT IMPORTED)
      list(APPEND pending ${LINK_LIBRARIES} ${INTERFACE_LINK_LIBRARIES})
      if(NOT TYPE STREQUAL "INTERFACE_LIBRARY")
        list(APPEND found ${each})
        get_target_property(sources ${each} SOURCES)
        list(FILTER sources INCLUDE REGEX "^\\$<TARGET_OBJECTS:")
        list(TRANSFORM sources REPLACE "^\\$<TARGET_OBJECTS:(.*)>$" "\\1")
        list(APPEND pending ${sources})
      endif()
    endif()
  endwhile()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# Objects pick out entries of the compile database exactly, even for a source that is built twice.
function(_caretaker_list_objects target holder)
  _caretaker_linked_targets(targets ${target})
  set_target_properties(${targets} PROPERTIES EXPORT_COMPILE_COMMANDS ON)
  list(TRANSFORM targets REPLACE "^(.+)$" "$<TARGET_OBJECTS:\\1>")
  set_property(TARGET ${holder} PROPERTY CARETAKER_OBJECTS ${targets})
endfunction()

function(_caretaker_add_hooks target folder)
  get_target_property(plugin Caretaker::caretaker CARETAKER_PLUGIN)
  _caretaker_linked_targets(targets ${target})
  foreach(each IN LISTS targets)
    target_compile_options(${each} PRIVATE
      "$<$<COMPILE_LANGUAGE:C>:-fplugin=${plugin};-fplugin-arg-caretaker-weave=${folder}>")
    add_dependencies(${each} ${target}-synth)
    get_target_property(sources ${each} SOURCES)
    get_target_property(base ${each} SOURCE_DIR)
    list(FILTER sources INCLUDE REGEX "\\.c$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${base}")
      set_property(SOURCE "${source}" TARGET_DIRECTORY ${each} APPEND PROPERTY
        OBJECT_DEPENDS "${folder}/changed")
    endforeach()
  endforeach()
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}-controller>)
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES -pthread)
endfunction()
