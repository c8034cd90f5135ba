"""Runs terms: calls, loops, recursion, generators and variables."""
