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
    target_compile_options(${name}_tests PRIVATE -O1)
    target_link_libraries(${name}_tests PRIVATE caretaker_${name} GTest::gtest_main)
    set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unit)
  endif()
endforeach()

# fuzz/NAME.cpp feeds one of our file formats to its reader. Without CARETAKER_FUZZ only the
# harness reports coverage, so the fuzzer mutates blindly.
add_custom_target(fuzzers)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  file(GLOB harnesses CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source IN LISTS harnesses)
    cmake_path(GET source STEM name)
    add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${source})
    add_dependencies(fuzzers ${name}_fuzzer)
    target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${name}_fuzzer PRIVATE
      caretaker_report caretaker_load caretaker_controller caretaker_chains)
    set_target_properties(${name}_fuzzer PROPERTIES UNITY_BUILD OFF OUTPUT_NAME ${name}
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  endforeach()
endif()

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(unit.cfg.py.in ${PROJECT_BINARY_DIR}/unit/lit.site.cfg.py @ONLY)
