"""Plots, the report, enrichment, profiles and statistics."""
