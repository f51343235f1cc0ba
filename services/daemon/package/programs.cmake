# Installs the two programs with their manuals, and describes the Debian package.

install(TARGETS gaardsd gaards COMPONENT programs)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/gaardsd.service DESTINATION lib/systemd/system
  COMPONENT programs)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/NOTICE
  ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md ${CMAKE_CURRENT_LIST_DIR}/copyright TYPE DOC COMPONENT programs)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC USE_SOURCE_PERMISSIONS COMPONENT programs)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gaards
  COMPONENT programs)

# The programs write these from their own tables of commands.
function(install_manual program section)
  set(page ${PROJECT_BINARY_DIR}/manual/${program}.${section}.gz)
  set(completion ${PROJECT_BINARY_DIR}/manual/${program})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
  install(CODE "
    execute_process(COMMAND \"$<TARGET_FILE:${program}>\" manual COMMAND gzip -9n
      OUTPUT_FILE \"${page}\" COMMAND_ERROR_IS_FATAL ANY)
    execute_process(COMMAND \"$<TARGET_FILE:${program}>\" completion
      OUTPUT_FILE \"${completion}\" COMMAND_ERROR_IS_FATAL ANY)" COMPONENT programs)
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section} COMPONENT programs)
  install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    COMPONENT programs)
endfunction()
install_manual(gaards 1)
install_manual(gaardsd 8)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};gaards;programs;/")
set(CPACK_PACKAGE_CONTACT "The authors of GAARDS for C++ <gaards@localhost>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "security services of a research grid")
set(CPACK_PACKAGE_DESCRIPTION
  "Dorian, the Grid Trust Service, Grid Grouper, delegation and single sign-on,
with caGrid's wire contract, and their command-line client.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libengine-pkcs11-openssl, postgresql")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
  ${CMAKE_CURRENT_LIST_DIR}/postinst ${CMAKE_CURRENT_LIST_DIR}/prerm)
include(CPack)
