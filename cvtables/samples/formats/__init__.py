"""Bytes, frames and Python objects as grids or columns of cells, with no view of what they mean."""
