# One library a folder. USES is the whole of what a folder may depend on.
caretaker_library(support)
caretaker_library(automata USES support)
caretaker_library(games USES automata)
caretaker_library(spec USES automata)
caretaker_library(model USES support)
caretaker_library(pointers USES model)
include(pointers/Prelude.cmake)
caretaker_library(abstract USES pointers spec games)
caretaker_library(verify USES abstract)
caretaker_library(synthesize USES verify)
caretaker_library(report USES verify)
caretaker_library(load USES model)
caretaker_library(extract USES model)
caretaker_library(weave USES extract)

target_link_libraries(caretaker_load PRIVATE LLVMObject)
set_source_files_properties(load/Toolchain.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS
  "CARETAKER_BUILT_WITH_CLANG=\"${LLVM_TOOLS_BINARY_DIR}/clang\";CARETAKER_PLUGIN_FOLDER=\"${CARETAKER_PLUGIN_FOLDER}\"")

include(${PROJECT_SOURCE_DIR}/cmake/EmbedText.cmake)
caretaker_embed_text(caretaker_spec ShippedFiles.inc ${PROJECT_SOURCE_DIR}/specs *.caret generators/*.gen)
caretaker_embed_text(caretaker_report PageParts.inc ${PROJECT_SOURCE_DIR}/passes/report/page *)
set_source_files_properties(report/Sarif.cpp PROPERTIES COMPILE_DEFINITIONS CARETAKER_VERSION="${PROJECT_VERSION}")
