"""Pricing oracles. An oracle is any callable from a `PricingRequest` to a `PricingAnswer`."""

from mssm_mp.core.contracts.oracle import Oracle, PricingAnswer, PricingRequest

__all__ = ["Oracle", "PricingAnswer", "PricingRequest"]
