"""Runs a study's jobs on Dask workers, and stores their outcomes."""
