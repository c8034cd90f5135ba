"""Guesses the certificates for claims about random programs.

Takes clauses with their draws. For a mean, gives payoffs that make the cost plus its potential a
supermartingale, fitted from expectation templates. For a distribution, gives a coupling of the
draws of two programs.
"""
