# What `cmake --install` and `cpack` put on a machine.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/toji)
file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(cmake/toji.pc.in toji.pc @ONLY)
write_basic_package_version_file(tojiConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

# Hidden visibility is not enough: GCC exports every function that has target_clones.
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: toji_*; local: *; };\n")
target_link_options(libtoji PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map)

install(TARGETS toji)
install(TARGETS libtoji EXPORT toji)
install(EXPORT toji FILE tojiConfig.cmake NAMESPACE toji:: DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/tojiConfigVersion.cmake DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/toji.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY include/toji TYPE INCLUDE)
add_custom_command(OUTPUT toji.1 DEPENDS toji cmake/man_page.cmake VERBATIM
                   COMMAND ${CMAKE_COMMAND} -DTOJI=$<TARGET_FILE:toji> -P ${PROJECT_SOURCE_DIR}/cmake/man_page.cmake)
add_custom_target(man_page ALL DEPENDS toji.1)
install(FILES ${PROJECT_BINARY_DIR}/toji.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES scripts/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME toji)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs/ examples TYPE DOC)
if(TARGET toji_mpi)
  install(TARGETS toji_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/toji)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The toji maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "qgis, python3-qgis")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A library and command that turn classified maps, cadastral parcels and soil\npolygons into an IPCC inventory of land.")
include(CPack)
