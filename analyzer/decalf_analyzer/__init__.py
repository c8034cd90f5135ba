"""Turns lowered programs into verdicts. Nothing in this package is public."""
