"""Inputs as plain data: what they are, how they are made from types, and how they are spelled."""
