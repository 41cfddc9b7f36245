# SPDX-License-Identifier: LGPL-2.1-or-later
# libsegdepth alone. The Makefile calls this, and adds FFmpeg, the tools and the tests. See docs/building.md.
cmake_minimum_required(VERSION 3.18)

file(STRINGS lib/include/segdepth/types.h version REGEX "define SEGDEPTH_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(segdepth VERSION ${version} LANGUAGES CXX)

option(SEGDEPTH_STATIC "Build and install the static library" ON)
option(SEGDEPTH_SHARED "Build and install the shared library" ON)
if(NOT SEGDEPTH_STATIC AND NOT SEGDEPTH_SHARED)
    message(FATAL_ERROR "Turn on at least one of SEGDEPTH_STATIC and SEGDEPTH_SHARED.")
endif()

# Release means -O3, below which GCC 12 does not vectorise the library's loops over samples.
if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug, RelWithDebInfo or None" FORCE)
endif()

include(GNUInstallDirs)

# Dependencies. pkg-config searches CMAKE_PREFIX_PATH and PKG_CONFIG_PATH.

find_package(PkgConfig REQUIRED)
pkg_check_modules(SEGDEPTH_NEEDS REQUIRED eigen3 libhwy nlohmann_json yaml-cpp zlib)

# A C program that links the static library must be told of the C++ runtime.
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES runtime)
list(TRANSFORM runtime PREPEND -l)
set(link_flags ${SEGDEPTH_NEEDS_LDFLAGS} ${runtime} -pthread)
# Naming the system's own folders would put them before those of whoever links us.
foreach(folder ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    list(REMOVE_ITEM link_flags -L${folder})
endforeach()

# The sources are compiled once, for every form of the library.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS lib/*.cpp)
file(STRINGS cmake/compile_options.txt options REGEX "^-")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/compile_options.txt lib/include/segdepth/types.h)

add_library(segdepth_objects OBJECT ${sources})
set_target_properties(segdepth_objects PROPERTIES
    CXX_STANDARD 20
    CXX_STANDARD_REQUIRED ON
    CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden
    POSITION_INDEPENDENT_CODE ON)
target_compile_options(segdepth_objects PRIVATE ${options} ${SEGDEPTH_NEEDS_CFLAGS_OTHER})
target_include_directories(segdepth_objects PRIVATE lib lib/include)
target_include_directories(segdepth_objects SYSTEM PRIVATE ${SEGDEPTH_NEEDS_INCLUDE_DIRS})

# GCC 12 crashes on Arm's vector headers after a precompiled one.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" SEGDEPTH_X86_64)
if(SEGDEPTH_X86_64)
    target_precompile_headers(segdepth_objects PRIVATE cmake/standard_headers.h)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/segdepth)

# `form` is static or shared. It is also the name of the exported target and of the install component.
function(add_segdepth_library form)
    string(TOUPPER ${form} type)
    add_library(segdepth_${form} ${type} $<TARGET_OBJECTS:segdepth_objects>)
    add_library(segdepth::${form} ALIAS segdepth_${form})
    set_target_properties(segdepth_${form} PROPERTIES OUTPUT_NAME segdepth EXPORT_NAME ${form})
    target_include_directories(segdepth_${form} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(segdepth_${form} PRIVATE ${link_flags})
    install(TARGETS segdepth_${form} EXPORT segdepth-${form}
        ARCHIVE COMPONENT ${form} LIBRARY COMPONENT ${form} RUNTIME COMPONENT ${form})
    install(EXPORT segdepth-${form} NAMESPACE segdepth:: DESTINATION ${package_folder} COMPONENT ${form})
endfunction()

if(SEGDEPTH_STATIC)
    add_segdepth_library(static)
endif()

if(SEGDEPTH_SHARED)
    add_segdepth_library(shared)
    add_library(segdepth::segdepth ALIAS segdepth_shared)
    # The soname does not follow the release: programs that were linked against any earlier one keep working.
    set_target_properties(segdepth_shared PROPERTIES VERSION 1.${PROJECT_VERSION} SOVERSION 1)
    if(NOT APPLE)
        target_link_options(segdepth_shared PRIVATE
            LINKER:--version-script,${PROJECT_SOURCE_DIR}/cmake/exports.map LINKER:--no-undefined)
    endif()
else()
    add_library(segdepth::segdepth ALIAS segdepth_static)
endif()

# A test links this to prove that decoding and finishing need neither the encoder's files nor the renderer's.
add_library(segdepth_decoder STATIC EXCLUDE_FROM_ALL
    "$<FILTER:$<TARGET_OBJECTS:segdepth_objects>,EXCLUDE,objects.dir/(.*/)?lib/(encoder|render)/>")
add_dependencies(segdepth_decoder segdepth_objects)
set_target_properties(segdepth_decoder PROPERTIES LINKER_LANGUAGE CXX)

# Headers and package files. Their paths are relative, so `cmake --install --prefix` works and the result may be moved.

file(RELATIVE_PATH includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(includedir "\${pcfiledir}/${includedir}")
set(libdir "\${pcfiledir}/..")
list(JOIN link_flags " " libs)
configure_file(cmake/segdepth.pc.in segdepth.pc @ONLY)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(segdepth-config-version.cmake COMPATIBILITY AnyNewerVersion)

install(DIRECTORY lib/include/segdepth TYPE INCLUDE COMPONENT headers)
install(FILES ${PROJECT_BINARY_DIR}/segdepth.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT headers)
install(FILES cmake/segdepth-config.cmake ${PROJECT_BINARY_DIR}/segdepth-config-version.cmake
    DESTINATION ${package_folder} COMPONENT headers)
