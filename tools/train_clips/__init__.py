# SPDX-License-Identifier: LGPL-2.1-or-later
"""Generates the clips that tools/train learns from."""
