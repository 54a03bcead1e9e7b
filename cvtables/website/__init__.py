"""The tables as a static site, which any file server can publish."""
