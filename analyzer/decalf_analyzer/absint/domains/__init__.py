"""Abstract domains that add facts which sizes alone do not give.

Each is a `Domain`, which is told of the interpreter's events and assumes what follows from them.
None imports another, and leaving one out can only lose proofs. `driver.DOMAINS` lists them.
"""
