find_package(CURL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(LIBCSV csv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/clients/(cli|command|imaging)/")
gaards_library(gaards_clients ${sources} UNITS clients)
target_link_libraries(gaards_clients PUBLIC gaards_gsi PRIVATE CURL::libcurl ${LIBCSV})

add_library(gaards::clients ALIAS gaards_clients)

# What `gaards` and `gaardsd` share: reading a command line, and printing results.
file(GLOB sources CONFIGURE_DEPENDS command/*.cpp)
gaards_library(gaards_command ${sources})
target_link_libraries(gaards_command PUBLIC gaards_gsi PRIVATE nlohmann_json::nlohmann_json)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
gaards_library(gaards_cli ${sources})
target_link_libraries(gaards_cli PUBLIC gaards_clients gaards_command)

# These wait for a person or a network, and optimising them would only slow the build.
target_compile_options(gaards_command PRIVATE $<$<CONFIG:Release>:-Og>)
target_compile_options(gaards_cli PRIVATE $<$<CONFIG:Release>:-Og>)

add_executable(gaards cli/main.cpp)
target_link_libraries(gaards PRIVATE gaards_cli gaards_options)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(imaging)
endif()
