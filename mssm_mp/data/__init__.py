"""Readers, transforms, generators and named data sets."""

from mssm_mp.core.lazy import exports

__getattr__, __dir__ = exports(__name__, {"load": "named"})
