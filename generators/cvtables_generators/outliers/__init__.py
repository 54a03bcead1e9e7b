"""The null distributions of the statistics that screen a sample, or variances, for outliers."""
