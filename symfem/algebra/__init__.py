"""Exact and high-precision linear algebra. Nothing here knows any mechanics."""
