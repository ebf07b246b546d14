"""Tuned twins of the plain algorithms one folder up. A property test holds each pair equal."""
