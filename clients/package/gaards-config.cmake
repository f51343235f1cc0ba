# Gives the target gaards::clients.

include(CMakeFindDependencyMacro)
find_dependency(CURL)
find_dependency(fmt)
find_dependency(ICU COMPONENTS uc)
find_dependency(OpenSSL 3)
find_dependency(PkgConfig)
find_dependency(Threads)
pkg_check_modules(GSOAP REQUIRED IMPORTED_TARGET gsoap++)
pkg_check_modules(NSS REQUIRED IMPORTED_TARGET nss)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(XERCES REQUIRED IMPORTED_TARGET xerces-c)
pkg_check_modules(XMLSEC REQUIRED IMPORTED_TARGET xmlsec1-openssl)

include(${CMAKE_CURRENT_LIST_DIR}/gaards-targets.cmake)
if(NOT TARGET gaards::clients)
  add_library(gaards::clients ALIAS gaards_clients)
endif()
