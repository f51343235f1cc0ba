find_package(Boost 1.81 REQUIRED)
find_package(CURL REQUIRED)
find_library(LIBCSV csv REQUIRED)

# model/ goes into this library too, so that programs link with the same names as ever.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/model/*.cpp)
list(FILTER sources EXCLUDE REGEX "/clients/(cli|imaging)/")
gaards_library(gaards_clients ${sources} UNITS clients)
target_link_libraries(gaards_clients PUBLIC gaards_gsi PRIVATE CURL::libcurl ${LIBCSV}
  $<BUILD_INTERFACE:Boost::headers>)

add_library(gaards::clients ALIAS gaards_clients)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
gaards_library(gaards_cli ${sources})
target_link_libraries(gaards_cli PUBLIC gaards_clients gaards_command)

# It waits for a person or a network, and optimising it would only slow the build.
target_compile_options(gaards_cli PRIVATE $<$<CONFIG:Release>:-Og>)

add_executable(gaards cli/main.cpp)
target_link_libraries(gaards PRIVATE gaards_cli gaards_options)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(imaging)
endif()
