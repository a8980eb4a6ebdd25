# Every installed file finds the others by a relative path, so the tree can be moved.
include(CMakePackageConfigHelpers)
set(staged ${PROJECT_BINARY_DIR}/packaging)

install(TARGETS caretaker DESTINATION bin)
install(FILES ${PROJECT_BINARY_DIR}/bin/caretaker-cc DESTINATION bin)
install(TARGETS caretaker-plugin caretaker-clang DESTINATION ${CARETAKER_PLUGIN_FOLDER})
install(DIRECTORY runtime/ DESTINATION include/caretaker FILES_MATCHING PATTERN *.h)
install(DIRECTORY specs/ DESTINATION share/caretaker/specs)
install(DIRECTORY packaging/ci editors DESTINATION share/caretaker)
install(DIRECTORY docs examples DESTINATION share/doc/caretaker)
install(FILES README.md DESTINATION share/doc/caretaker OPTIONAL)
install(FILES LICENSE DESTINATION share/doc/caretaker RENAME copyright)

install(CODE "execute_process(COMMAND [[$<TARGET_FILE:caretaker>]] manual
  OUTPUT_FILE [[${staged}/caretaker.1]] COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${staged}/caretaker.1 DESTINATION share/man/man1)
install(FILES packaging/completion/caretaker.bash DESTINATION share/bash-completion/completions RENAME caretaker)
install(FILES packaging/completion/_caretaker DESTINATION share/zsh/vendor-completions)
install(FILES packaging/completion/caretaker.fish DESTINATION share/fish/vendor_completions.d)

configure_file(packaging/caretaker.pc.in ${staged}/caretaker.pc @ONLY)
install(FILES ${staged}/caretaker.pc DESTINATION share/pkgconfig)

configure_package_config_file(packaging/cmake/CaretakerConfig.cmake.in ${staged}/CaretakerConfig.cmake
  INSTALL_DESTINATION lib/cmake/Caretaker NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(${staged}/CaretakerConfigVersion.cmake
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES ${staged}/CaretakerConfig.cmake ${staged}/CaretakerConfigVersion.cmake
  packaging/cmake/CaretakerFunctions.cmake packaging/cmake/CaretakerCopyChanged.cmake
  DESTINATION lib/cmake/Caretaker)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The caretaker developers" CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "proves and enforces call-stack rules on C programs")
set(CPACK_PACKAGE_DESCRIPTION "caretaker checks C against rules in the temporal logic CARET, and proves each
or shows a run that breaks it. It can also weave in a controller that keeps them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Neither is linked: Clang is run, and Z3 is loaded on first use.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang-${LLVM_VERSION_MAJOR}, libz3-4")
include(CPack)
