# SPDX-License-Identifier: LGPL-2.1-or-later
# Defines segdepth::static and segdepth::shared, whichever are installed.
# segdepth::segdepth is the shared library if there is one, and else the static one.
include("${CMAKE_CURRENT_LIST_DIR}/segdepth-static.cmake" OPTIONAL)
include("${CMAKE_CURRENT_LIST_DIR}/segdepth-shared.cmake" OPTIONAL)

if(NOT TARGET segdepth::segdepth)
    add_library(segdepth::segdepth INTERFACE IMPORTED)
    target_link_libraries(segdepth::segdepth INTERFACE
        $<IF:$<TARGET_EXISTS:segdepth::shared>,segdepth::shared,segdepth::static>)
endif()
