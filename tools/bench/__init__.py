"""Measure segdepth beside other codecs, on generated scenes or on a folder of clips."""
