cmake_minimum_required(VERSION 3.25)
project(gaards VERSION 0.1.0 LANGUAGES CXX)

set(GAARDS_SANITIZE "" CACHE STRING "Sanitizers to build with, as given to -fsanitize=")
set(GAARDS_STUBS_FROM "" CACHE PATH "Another build tree, whose compiled stubs this one uses")
option(GAARDS_FUZZ "With Clang and sanitizers, also build the fuzzer" OFF)
option(GAARDS_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(GAARDS_UNITY "Compile many files as one unit, which makes a clean build far quicker" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -D_FORTIFY_SOURCE=2")
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1")

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-fstack-protector-strong -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(-Wl,-z,relro,-z,now -Wl,--as-needed)
if(GAARDS_SANITIZE)
  add_compile_options(-fsanitize=${GAARDS_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${GAARDS_SANITIZE} -fuse-ld=gold)
  if(GAARDS_FUZZ)
    add_compile_options(-fsanitize-coverage=inline-8bit-counters,pc-table)
  endif()
else()
  add_link_options(-Wl,-z,pack-relative-relocs)
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(fmt REQUIRED)

# What all hand-written code is compiled with.
add_library(gaards_options INTERFACE)
target_compile_options(gaards_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  -Wno-missing-field-initializers -Werror
  # GCC 12 sees an overlap in "text" + std::string that is not there (its bug 105329).
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
target_compile_definitions(gaards_options INTERFACE GAARDS_VERSION="${PROJECT_VERSION}")

# gaards_library(NAME SOURCES... [UNITS ...]) declares a library whose headers are included from the
# top folder.
function(gaards_library name)
  cmake_parse_arguments(given "" "" UNITS ${ARGN})
  add_library(${name} STATIC ${given_UNPARSED_ARGUMENTS})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  gaards_compile(${name} ${given_UNITS})
endfunction()

# Reading headers and instantiating the same templates is most of a unit's time, so folders are
# compiled together, in units that are few but still keep two cores busy. A name in an anonymous
# namespace must therefore be unique in the namespace around it.
set(unit_gsi base gss saml tls wire wss x509 xml)
set(unit_clients
  access audit authn cds common dorian federation grouper gts guard people sso sync vo)
set(unit_platform http soap store web)
set(unit_dorian audit authn ca gts identity)
set(unit_grouper access cds people)
set(unit_console migration)
set(unit_sso daemon mail vo)

# gaards_compile(NAME [UNITS...]). A folder that is in none of these units is one by itself.
function(gaards_compile name)
  target_link_libraries(${name} PRIVATE $<BUILD_INTERFACE:gaards_options>)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${GAARDS_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${name} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set(group ${folder})
    foreach(unit IN LISTS ARGN)
      if(folder IN_LIST unit_${unit})
        set(group ${unit})
      endif()
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

add_subdirectory(generated)
add_subdirectory(gsi)
add_subdirectory(clients)
add_subdirectory(services)
if(PROJECT_IS_TOP_LEVEL AND NOT GAARDS_STUBS_FROM)
  include(clients/package/library.cmake)
  include(services/daemon/package/programs.cmake)
endif()
if(GAARDS_TESTS)
  add_subdirectory(tests)
endif()
