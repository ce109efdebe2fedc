"""The parts that a user may write, and what each of them receives and returns.

The options name these types, so they are in `core`. Users import them from `mssm_mp.pricing` and
`mssm_mp.colgen`.
"""
