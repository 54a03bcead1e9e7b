"""The entry points. Each only turns its own arguments into labelled groups."""
