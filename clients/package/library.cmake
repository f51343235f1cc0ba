# Installs the client library, for find_package and pkg-config.

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/gaards)
install(TARGETS gaards_clients gaards_gsi gaards_generated EXPORT gaards COMPONENT library)
install(DIRECTORY clients gsi generated model DESTINATION ${headers} COMPONENT library
  FILES_MATCHING PATTERN *.hpp REGEX "/(cli|command|imaging|java|jose|package|portal)$" EXCLUDE)

set(table ${CMAKE_CURRENT_LIST_DIR}/moved-headers.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(STRINGS ${table} moves REGEX "^[^#]")
foreach(move IN LISTS moves)
  separate_arguments(targets UNIX_COMMAND "${move}")
  list(POP_FRONT targets former)
  list(TRANSFORM targets REPLACE "(.+)" "#include \"\\1\"\n")
  list(JOIN targets "" includes)
  file(CONFIGURE OUTPUT forwarding/${former} CONTENT "#pragma once\n\n${includes}")
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/forwarding/ DESTINATION ${headers} COMPONENT library)
install(DIRECTORY ${PROJECT_BINARY_DIR}/generated/stubs DESTINATION ${headers} COMPONENT library
  FILES_MATCHING PATTERN soap*.h)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(gaards-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT gaards FILE gaards-targets.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/gaards
  COMPONENT library)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/gaards-config.cmake
  ${PROJECT_BINARY_DIR}/gaards-config-version.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/gaards COMPONENT library)

file(RELATIVE_PATH headers_from_pc /${CMAKE_INSTALL_LIBDIR}/pkgconfig /${headers})
configure_file(${CMAKE_CURRENT_LIST_DIR}/gaards.pc.in gaards.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/gaards.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
  COMPONENT library)
