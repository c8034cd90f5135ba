"""What a lenient run assumes, and lists, where a proof would stop: types, sizes, library calls."""
