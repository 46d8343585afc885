"""Benchmarks under rules and setups."""
