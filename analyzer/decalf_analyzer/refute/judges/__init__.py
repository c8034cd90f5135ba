"""For each kind of claim, whether one input breaks it, and how near it comes."""
