"""Executes core terms on symbolic values, exactly, to make a flow. Trusted."""
