"""Reads a study file, and plans its runs."""
