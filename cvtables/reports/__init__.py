"""The result of a comparison, and its forms for people: tables, letters and plots."""
