"""What operators, builtins and attribute access do to symbolic values."""
