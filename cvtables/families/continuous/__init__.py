"""The machinery of the families whose statistic is continuous."""
