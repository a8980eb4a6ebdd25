cmake_minimum_required(VERSION 3.25)
project(caretaker VERSION 0.1.0 LANGUAGES C CXX)

option(CARETAKER_TESTS "Build the tests" ON)
option(CARETAKER_FUZZ "Build with coverage for libFuzzer, under ASan and UBSan" OFF)
option(CARETAKER_WERROR "Treat compiler warnings as errors" OFF)
set(CARETAKER_LLVM_VERSION 19 CACHE STRING "The major version of LLVM and Clang to build against")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A folder compiles as one unit, several times faster than file by file. So names in unnamed
# namespaces must differ within a folder.
option(CMAKE_UNITY_BUILD "Compile several files as one" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "Files in one unit; 0 for a whole folder")
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(LLVM REQUIRED CONFIG HINTS /usr/lib/llvm-${CARETAKER_LLVM_VERSION}/lib/cmake/llvm)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${CARETAKER_WERROR}>:-Werror>)
if(LLVM_VERSION_MAJOR GREATER 19)
  # What later versions offer in place of the deprecated calls does not exist in 19.
  add_compile_options(-Wno-deprecated-declarations)
endif()
add_link_options(LINKER:--as-needed)
if(CARETAKER_FUZZ)
  add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=vptr,function
                      -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# Relative to the parent of the program's folder, in the build tree and when installed.
set(CARETAKER_PLUGIN_FOLDER lib/caretaker)

include(cmake/Libraries.cmake)
add_subdirectory(passes)
add_subdirectory(tool)
include(cmake/Install.cmake)
if(CARETAKER_TESTS)
  add_subdirectory(test)
endif()
