"""What one symbolic pass holds: values, objects, path conditions, and how branches meet."""
