"""Turns a study's stored runs into tables, figures and one HTML page."""
