find_package(Boost 1.81 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PostgreSQL 14 REQUIRED)
find_package(spdlog REQUIRED)
find_package(tomlplusplus REQUIRED)
find_library(BERKELEY_DB db-5.3 REQUIRED)
pkg_check_modules(LOGIN REQUIRED IMPORTED_TARGET libsodium libcrypt ldap liboath)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
# The pages' own files are compiled in.
foreach(name style.css keys.js pkcs12.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS platform/web/assets/${name})
  file(READ platform/web/assets/${name} text)
  file(CONFIGURE OUTPUT assets/${name}.inc CONTENT "R\"asset(@text@)asset\"\n" @ONLY)
endforeach()

gaards_library(gaards_services ${sources} UNITS console dorian platform grouper sso)
target_include_directories(gaards_services PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(gaards_services
  PUBLIC gaards_clients gaards_command gaards_jose
  PRIVATE Boost::headers spdlog::spdlog tomlplusplus::tomlplusplus ${BERKELEY_DB} PkgConfig::LOGIN
          PostgreSQL::PostgreSQL nlohmann_json::nlohmann_json)

add_executable(gaardsd daemon/main.cpp)
target_link_libraries(gaardsd PRIVATE gaards_services gaards_options)
if(GAARDS_SANITIZE STREQUAL "thread")
  # ThreadSanitizer does not model Asio's fences, which can only make it report more.
  target_compile_options(gaards_services PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
endif()
