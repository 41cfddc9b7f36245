# SPDX-License-Identifier: LGPL-2.1-or-later
"""Containers and colour, through stock libavformat and libavcodec, which know nothing of segdepth."""
