cmake_minimum_required(VERSION 3.21)
project(toji VERSION 0.6.0 LANGUAGES C DESCRIPTION "Land-use matrices, carbon stock changes and emission maps")

option(TOJI_MPI "Build the MPI plug-in if Open MPI is found" ON)
option(TOJI_TESTS "Build the unit tests" OFF)
option(TOJI_WERROR "Treat warnings as errors" OFF)
option(TOJI_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(TOJI_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(TOJI_BENCH "Build the benchmark's decode floor" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

# Fused multiply-adds would make the last digits depend on the processor.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -ffp-contract=off -fno-math-errno -fno-trapping-math
                    $<$<BOOL:${TOJI_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE)
if(TOJI_SANITIZE OR TOJI_FUZZ)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer
                      $<$<BOOL:${TOJI_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_link_options(-fsanitize=address,undefined)
elseif(CMAKE_BUILD_TYPE STREQUAL Release AND CMAKE_C_COMPILER_ID STREQUAL GNU)
  # The kernels are small functions in files of their own, which must be inlined into the yearly loop.
  add_compile_options(-flto=auto)
  add_link_options(-flto=auto)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET gdal>=3.4 proj geos>=3.10 sqlite3 yaml-0.1 glib-2.0>=2.68 libtiff-4>=4.1
                  libisal libdeflate libzstd libcrypto xlsxwriter libxml-2.0 libgsf-1)
find_library(CSV_LIBRARY csv REQUIRED)

file(GLOB builtin_files CONFIGURE_DEPENDS src/factors/tables/*.csv src/project/legends/*.csv src/land/places/*.csv
     src/publish/report/page/*)
find_program(MSGFMT msgfmt REQUIRED)
add_custom_command(OUTPUT ko.mo DEPENDS po/ko.po VERBATIM
                   COMMAND ${MSGFMT} --check --no-hash --endianness=little -o ko.mo ${PROJECT_SOURCE_DIR}/po/ko.po)
add_custom_command(OUTPUT builtins.c DEPENDS ${builtin_files} ko.mo cmake/embed.cmake VERBATIM
                   COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|cli/commands|mpi)/[^/]*$")
add_library(toji_core OBJECT ${library_sources} builtins.c)
target_include_directories(toji_core PUBLIC include src)
target_compile_definitions(toji_core PRIVATE TOJI_VERSION="${PROJECT_VERSION}" TOJI_LIBDIR="${CMAKE_INSTALL_LIBDIR}")
target_link_libraries(toji_core PUBLIC PkgConfig::DEPS ${CSV_LIBRARY} Threads::Threads m ${CMAKE_DL_LIBS})

add_library(libtoji SHARED)
set_target_properties(libtoji PROPERTIES OUTPUT_NAME toji EXPORT_NAME toji VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_libraries(libtoji PRIVATE toji_core)
target_include_directories(libtoji PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# Linked to the shared library, the command can only use what the public header offers.
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(toji ${command_sources})
target_include_directories(toji PRIVATE src)
target_link_libraries(toji PRIVATE libtoji m)
set_target_properties(toji PROPERTIES INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")

if(TOJI_MPI)
  pkg_check_modules(OPEN_MPI IMPORTED_TARGET ompi-c)
endif()
if(TOJI_MPI AND OPEN_MPI_FOUND)
  add_library(toji_mpi MODULE src/mpi/plugin.c)
  target_include_directories(toji_mpi PRIVATE src)
  target_link_libraries(toji_mpi PRIVATE PkgConfig::OPEN_MPI Threads::Threads)
endif()

if(TOJI_TESTS OR TOJI_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TOJI_BENCH)
  add_executable(decode_floor bench/decode_floor.c)
  target_compile_options(decode_floor PRIVATE -fopenmp)
  target_link_libraries(decode_floor PRIVATE PkgConfig::DEPS -fopenmp)
endif()
include(cmake/qgis.cmake)
include(cmake/install.cmake)
