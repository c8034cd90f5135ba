"""What libraries' metaclasses do: one folder a library. `decalf.lower.plugins` runs these."""
