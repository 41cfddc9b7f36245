# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measure segdepth beside other codecs, on generated scenes or on a folder of clips."""
