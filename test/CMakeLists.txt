find_package(GTest REQUIRED)
add_custom_target(tests)

# unit/NAME tests passes/NAME and links nothing else of ours, so a wrong dependency does not link.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(name IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/${name}/*.cpp)
  if(sources)
    add_executable(${name}_tests EXCLUDE_FROM_ALL ${sources})
    add_dependencies(tests ${name}_tests)
    target_include_directories(${name}_tests PRIVATE unit)
    target_link_libraries(${name}_tests PRIVATE caretaker_${name} GTest::gtest_main LLVMSupport)
    set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unit)
  endif()
endforeach()

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(unit.cfg.py.in ${PROJECT_BINARY_DIR}/unit/lit.site.cfg.py @ONLY)
