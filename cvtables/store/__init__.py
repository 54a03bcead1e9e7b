"""The store: a folder with one HDF5 file of precomputed critical values for each stored family.

`format` reads and writes a file, `location` chooses the folder, `harmonic` interpolates between the
stored degrees of freedom, and `cache` keeps the distributions that were computed on demand.
"""
