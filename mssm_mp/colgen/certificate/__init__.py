"""Certificates: the tree, the cuts and the prices behind a bound, and how to check them with no LP solver."""
