"""Checks the arithmetic of a document, from its text alone."""
