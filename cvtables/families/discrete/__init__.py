"""The machinery of the rank families, whose statistics are discrete."""
