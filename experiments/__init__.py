"""The paper's experiments: `make experiments`."""
