"""Calls of code that is not followed: libraries, callable arguments, and the insides of builtins.

It takes the values that are handed over, and havocs all that they reach, by escape analysis.
"""
