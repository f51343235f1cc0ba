# Installs the client library, for find_package and pkg-config.

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/gaards)
install(TARGETS gaards_clients gaards_gsi gaards_generated EXPORT gaards COMPONENT library)
install(DIRECTORY clients gsi generated DESTINATION ${headers} COMPONENT library
  FILES_MATCHING PATTERN *.hpp REGEX "/clients/(cli|command|imaging|java|package|portal)$" EXCLUDE)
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
