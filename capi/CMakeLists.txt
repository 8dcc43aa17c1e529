# Builds the C library with Cargo. It gives the target bmst::bmst to add_subdirectory and
# FetchContent, and installs a CMake package and a pkg-config file.
cmake_minimum_required(VERSION 3.20)
file(STRINGS Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(bmst VERSION ${version} DESCRIPTION "Encoder and decoder for BMST-HT codes" LANGUAGES C)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(BMST_TARGET "" CACHE STRING "Rust's name for another target, such as thumbv7em-none-eabihf")
set(BMST_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(BMST_PROFILE "" CACHE STRING "Cargo's profile, if not the usual one")
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH)

if(NOT BMST_TARGET)
  set(BMST_TARGET "$ENV{CARGO_BUILD_TARGET}")
endif()
if(NOT BMST_TARGET)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "bmst: this is a cross build, so set BMST_TARGET to Rust's name for the target")
  endif()
  # Cargo's own configuration may name another target, so the host's is always given.
  execute_process(COMMAND ${CARGO} -vV OUTPUT_VARIABLE about WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE ".*host: ([^\r\n]+).*" "\\1" BMST_TARGET "${about}")
endif()

if(BMST_TARGET MATCHES "-none")
  set(profile freestanding)
  set(options --no-default-features)
else()
  set(profile release)
  if(MSVC)
    set(system_libraries ws2_32.lib userenv.lib ntdll.lib)
  elseif(WIN32)
    set(system_libraries -lws2_32 -luserenv -lntdll)
  else()
    set(system_libraries -lpthread -ldl -lm)
  endif()
endif()
if(BMST_PROFILE)
  set(profile ${BMST_PROFILE})
endif()
list(APPEND options --target ${BMST_TARGET})
# Without this, a program gets every function of the library.
if(APPLE)
  set(link_options -Wl,-dead_strip)
elseif(NOT MSVC)
  set(link_options -Wl,--gc-sections)
endif()

string(REGEX REPLACE "^dev$" debug folder ${profile})
set(name ${CMAKE_STATIC_LIBRARY_PREFIX}bmst_c${CMAKE_STATIC_LIBRARY_SUFFIX})
cmake_path(APPEND BMST_CARGO_DIR "${BMST_TARGET}" ${folder} ${name} OUTPUT_VARIABLE archive)
add_custom_target(bmst_cargo ALL
  ${CARGO} rustc --locked -p bmst-capi --crate-type staticlib --profile ${profile} --target-dir ${BMST_CARGO_DIR} ${options}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} BYPRODUCTS ${archive} USES_TERMINAL VERBATIM)

# Appending an absolute folder replaces what comes before it.
cmake_path(APPEND installed "$<INSTALL_PREFIX>" ${CMAKE_INSTALL_LIBDIR} ${name})
cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
if(IS_ABSOLUTE ${CMAKE_INSTALL_LIBDIR})
  set(pc_prefix ${CMAKE_INSTALL_PREFIX})
else()
  file(RELATIVE_PATH up /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
  set(pc_prefix "\${pcfiledir}/${up}")
endif()

add_library(bmst INTERFACE)
add_library(bmst::bmst ALIAS bmst)
add_dependencies(bmst bmst_cargo)
target_include_directories(bmst INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(bmst INTERFACE
  $<BUILD_INTERFACE:${archive}> $<INSTALL_INTERFACE:${installed}> ${system_libraries})
target_link_options(bmst INTERFACE ${link_options})

list(JOIN system_libraries " " system_flags)
configure_file(cmake/bmst.pc.in bmst.pc @ONLY)
# The archive has Cargo's pointer size, which need not be that of the C compiler found here.
write_basic_package_version_file(bmst-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(TARGETS bmst EXPORT bmst)
install(EXPORT bmst NAMESPACE bmst:: FILE bmst-config.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/bmst)
install(FILES ${PROJECT_BINARY_DIR}/bmst-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/bmst)
install(FILES ${PROJECT_BINARY_DIR}/bmst.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${archive} TYPE LIB)
install(FILES include/bmst.h TYPE INCLUDE)
