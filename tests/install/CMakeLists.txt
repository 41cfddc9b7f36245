# SPDX-License-Identifier: LGPL-2.1-or-later
# A C project that finds an installed libsegdepth, and links each form of it that is there.
cmake_minimum_required(VERSION 3.18)
project(round_trip LANGUAGES C)
enable_testing()

find_package(segdepth 1.0 REQUIRED)
foreach(form segdepth static shared)
    if(TARGET segdepth::${form})
        add_executable(with_${form} round_trip.c)
        target_link_libraries(with_${form} PRIVATE segdepth::${form})
        add_test(NAME ${form} COMMAND with_${form})
    endif()
endforeach()
