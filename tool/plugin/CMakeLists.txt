# Clang loads caretaker-plugin.so, which checks its version and loads caretaker-clang.so. That links
# nothing of LLVM or Clang: it uses its host's.
add_library(caretaker-plugin MODULE Loader.c)
target_compile_definitions(caretaker-plugin PRIVATE
  CARETAKER_LLVM_MAJOR=${LLVM_VERSION_MAJOR} CARETAKER_LIBRARY="caretaker-clang.so")
target_link_libraries(caretaker-plugin PRIVATE ${CMAKE_DL_LIBS})

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(caretaker-clang MODULE ${sources})
target_link_libraries(caretaker-clang PRIVATE caretaker_weave)
target_link_libraries(caretaker-clang PRIVATE caretaker_report)
target_link_options(caretaker-clang PRIVATE LINKER:--exclude-libs,ALL LINKER:-Bsymbolic-functions)

set_target_properties(caretaker-plugin caretaker-clang PROPERTIES PREFIX ""
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CARETAKER_PLUGIN_FOLDER})
add_dependencies(caretaker caretaker-plugin caretaker-clang)

# One word for `caretaker cc`, as ccache and distcc need.
add_custom_command(TARGET caretaker-plugin POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/bin
  COMMAND ${CMAKE_COMMAND} -E create_symlink caretaker ${PROJECT_BINARY_DIR}/bin/caretaker-cc)
