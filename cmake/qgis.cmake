# The QGIS plug-in, with its compiled catalogue: as the folder qgis/toji, as toji-qgis.zip, and installed.
file(GLOB plugin_files CONFIGURE_DEPENDS qgis/toji/*.py qgis/toji/metadata.txt qgis/toji/icon.svg)
set(plugin_dir ${PROJECT_BINARY_DIR}/qgis/toji)
add_custom_command(
  OUTPUT toji-qgis.zip DEPENDS ${plugin_files} qgis/toji/ko.po VERBATIM
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${plugin_dir}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${plugin_dir}
  COMMAND ${CMAKE_COMMAND} -E copy ${plugin_files} ${PROJECT_SOURCE_DIR}/LICENSE ${plugin_dir}
  COMMAND ${MSGFMT} --check -o ${plugin_dir}/ko.mo ${PROJECT_SOURCE_DIR}/qgis/toji/ko.po
  COMMAND ${CMAKE_COMMAND} -E chdir qgis ${CMAKE_COMMAND} -E tar cf ../toji-qgis.zip --format=zip toji)
add_custom_target(qgis_plugin ALL DEPENDS toji-qgis.zip)
install(DIRECTORY ${plugin_dir} DESTINATION ${CMAKE_INSTALL_DATADIR}/qgis/python/plugins PATTERN __pycache__ EXCLUDE)
