"""Evidence against `O(...)` claims, which no single run can break."""
