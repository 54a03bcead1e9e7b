# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
"""A class for each family."""
