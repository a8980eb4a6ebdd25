# Builds specs/libc.prelude into the library, as a string literal.
set(prelude_file ${PROJECT_SOURCE_DIR}/specs/libc.prelude)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${prelude_file})
file(READ ${prelude_file} prelude_text)
file(CONFIGURE OUTPUT prelude/LibcPrelude.inc CONTENT "R\"prelude(@prelude_text@)prelude\"\n" @ONLY)
target_include_directories(caretaker_pointers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/prelude)
