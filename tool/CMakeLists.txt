find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(caretaker ${sources})
target_include_directories(caretaker PRIVATE .)
target_link_libraries(caretaker PRIVATE caretaker_load caretaker_chains caretaker_report caretaker_simplify caretaker_synthesize CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS CARETAKER_VERSION="${PROJECT_VERSION}")
set_target_properties(caretaker PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_subdirectory(plugin)
