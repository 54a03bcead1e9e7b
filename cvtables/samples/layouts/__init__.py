"""Reads samples or summaries by following an explicit description. Nothing here guesses."""
