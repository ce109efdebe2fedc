"""Biological analysis of submatrices: discovery, gene set enrichment, and an estimator for scikit-learn."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
