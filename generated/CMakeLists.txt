# Turns wsdl/ and schema/ into the stubs that servers and clients share, and into the copies that
# the server hands out. Everything is written to the build tree, to match the installed gSOAP.

find_program(WSDL2H wsdl2h REQUIRED)
find_program(SOAPCPP2 soapcpp2 REQUIRED)
find_path(XML_SCHEMAS opensaml/cs-sstc-schema-assertion-1.1.xsd PATHS /usr/share/xml REQUIRED)
pkg_check_modules(GSOAP REQUIRED IMPORTED_TARGET GLOBAL gsoap++)

function(publish_stubs scope folder)
  target_include_directories(gaards_generated SYSTEM ${scope} $<BUILD_INTERFACE:${folder}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/gaards/stubs>)
  target_include_directories(gaards_generated ${scope} $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/gaards>)
  # With this, an operation that an adapter does not override answers SOAP_NO_METHOD.
  target_compile_definitions(gaards_generated ${scope} WITH_DEFAULT_VIRTUAL)
  target_link_libraries(gaards_generated ${scope} PkgConfig::GSOAP)
  # gSOAP's library calls back into the stubs, also in a program that uses none of them itself.
  target_link_options(gaards_generated INTERFACE -Wl,-u,soap_getelement,-u,namespaces)
endfunction()

# The stubs are never instrumented, so a sanitizer's tree can take them from another.
if(GAARDS_STUBS_FROM)
  add_library(gaards_generated INTERFACE)
  target_link_libraries(gaards_generated INTERFACE
    ${GAARDS_STUBS_FROM}/generated/libgaards_generated.a)
  publish_stubs(INTERFACE ${GAARDS_STUBS_FROM}/generated/stubs)
  return()
endif()

file(GLOB_RECURSE contract CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/wsdl/*.wsdl ${PROJECT_SOURCE_DIR}/schema/*.xsd)
set(out ${CMAKE_CURRENT_BINARY_DIR}/stubs)

set(stubs ${out}/soapC.cpp ${out}/namespaces.cpp)
foreach(file IN LISTS contract)
  if(file MATCHES "-binding.wsdl$")
    file(READ ${file} text)
    string(REGEX MATCH "<wsdl:binding name=\"([A-Za-z]+)\"" _ "${text}")
    list(APPEND stubs ${out}/soap${CMAKE_MATCH_1}Proxy.cpp ${out}/soap${CMAKE_MATCH_1}Service.cpp)
  endif()
endforeach()

add_custom_command(
  OUTPUT ${stubs} ${out}/soapStub.h
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUT=${out} -DWSDL2H=${WSDL2H}
          -DSOAPCPP2=${SOAPCPP2} -P ${CMAKE_CURRENT_SOURCE_DIR}/stubs.cmake
  DEPENDS ${contract} typemap.dat stubs.cmake
  COMMENT "Generating gSOAP stubs")

add_custom_command(
  OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/documents.cpp
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DXML_SCHEMAS=${XML_SCHEMAS}
          -DSHARE=${PROJECT_BINARY_DIR}/share -DOUT=${CMAKE_CURRENT_BINARY_DIR}/documents.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/documents.cmake
  DEPENDS ${contract} documents.cmake
  COMMENT "Collecting WSDL and schemas")

add_custom_target(gaards_generate DEPENDS ${stubs} ${CMAKE_CURRENT_BINARY_DIR}/documents.cpp)

add_library(gaards_generated STATIC ${stubs} ${CMAKE_CURRENT_BINARY_DIR}/documents.cpp)
add_dependencies(gaards_generated gaards_generate)
publish_stubs(PUBLIC ${out})
# Sanitizers would take minutes over these files, and cannot see into gSOAP's own library anyway.
target_compile_options(gaards_generated PRIVATE -w -fno-sanitize=all $<$<CONFIG:Release>:-O1>)
# Each proxy and skeleton would spend most of its time reading soapH.h, so they are compiled as one.
set_target_properties(gaards_generated PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(
  ${out}/soapC.cpp ${out}/namespaces.cpp ${CMAKE_CURRENT_BINARY_DIR}/documents.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
