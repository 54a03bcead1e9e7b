"""The numerical methods behind cvtables. They take and return arrays, and do no input or output."""
