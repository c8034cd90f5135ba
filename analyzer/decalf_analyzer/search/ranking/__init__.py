"""Finds what a loop uses up, where none of its tests says so outright: ranking functions.

Takes a loop whose invariants are admitted. Gives forms from which its potential may be built. They
come from linear programs, by Farkas' lemma over the paths of one turn: lexicographic ranking
functions (Bradley, Manna and Sipma), nested multiphase ones (Leike and Heizmann, with the linear
bound of Ben-Amram and Genaim), and either of those split in two by a test.
`races.py` is for loops that end because one number grows faster than another.
"""
