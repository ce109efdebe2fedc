"""The restricted master problems, one in each file, and the parts that they share."""
