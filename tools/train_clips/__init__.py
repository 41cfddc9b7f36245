"""Generates the clips that tools/train learns from."""
