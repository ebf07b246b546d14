"""Bytes in and out: compression, encodings, and files written whole or not at all."""
