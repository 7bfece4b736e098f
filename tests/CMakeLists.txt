if(TOJI_TESTS)
  pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
  set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
  add_custom_command(OUTPUT ${locales}/de_DE.UTF-8/LC_NUMERIC VERBATIM
                     COMMAND ${CMAKE_COMMAND} -E make_directory ${locales}
                     COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)

  # One program, since each would repeat the library's link-time optimisation.
  file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.c)
  add_executable(unit_tests ${unit_sources} ${locales}/de_DE.UTF-8/LC_NUMERIC)
  target_compile_definitions(unit_tests PRIVATE LOCALES_FOLDER="${locales}")
  target_link_libraries(unit_tests PRIVATE toji_core PkgConfig::CMOCKA)
  foreach(group api changes checks decimal locale sources)
    add_test(NAME ${group} COMMAND unit_tests ${group})
  endforeach()

  # test_outputs.py loads it into the command.
  add_library(poor_disk MODULE poor_disk.c)
  target_link_libraries(poor_disk PRIVATE ${CMAKE_DL_LIBS})

  # Puts the example under the project's warnings and linters. test_install.py links and runs it.
  add_library(example OBJECT ${PROJECT_SOURCE_DIR}/examples/changes.c)
  target_include_directories(example PRIVATE ${PROJECT_SOURCE_DIR}/include)
endif()

if(TOJI_FUZZ)
  foreach(target project table jimok ledger xls xlsx markup palette archive tiff_tags deflate_blocks)
    add_executable(fuzz_${target} fuzz/${target}.c fuzz/fuzz.c)
    target_compile_definitions(fuzz_${target} PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
    target_link_libraries(fuzz_${target} PRIVATE toji_core)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
  foreach(target xls xlsx markup archive)
    target_sources(fuzz_${target} PRIVATE fuzz/cells.c)
  endforeach()
  target_link_options(fuzz_ledger PRIVATE LINKER:--wrap=store_verify_checksum)
endif()
