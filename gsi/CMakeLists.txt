find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(XMLSEC REQUIRED IMPORTED_TARGET xmlsec1-openssl)
pkg_check_modules(NSS REQUIRED IMPORTED_TARGET nss)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(XERCES REQUIRED IMPORTED_TARGET xerces-c)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/gsi/(command|jose)/")
gaards_library(gaards_gsi ${sources} UNITS gsi)
# It switches off OpenSSL's warnings about old interfaces, and must do so for itself alone.
set_source_files_properties(x509/token.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_features(gaards_gsi PUBLIC cxx_std_20)
target_link_libraries(gaards_gsi
  PUBLIC gaards_generated fmt::fmt Threads::Threads
  PRIVATE OpenSSL::SSL ICU::uc PkgConfig::XMLSEC PkgConfig::XERCES PkgConfig::NSS PkgConfig::RE2)

# It is apart, so that programs that use the installed library need no more than they did.
pkg_check_modules(CJOSE REQUIRED IMPORTED_TARGET cjose)
file(GLOB sources CONFIGURE_DEPENDS jose/*.cpp)
gaards_library(gaards_jose ${sources})
target_link_libraries(gaards_jose PUBLIC gaards_gsi nlohmann_json::nlohmann_json
  PRIVATE OpenSSL::Crypto PkgConfig::CJOSE)

# What `gaards` and `gaardsd` share: reading a command line, and printing results.
file(GLOB sources CONFIGURE_DEPENDS command/*.cpp)
gaards_library(gaards_command ${sources})
target_link_libraries(gaards_command PUBLIC gaards_gsi PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(gaards_command PRIVATE $<$<CONFIG:Release>:-Og>)
