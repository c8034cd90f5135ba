"""SQLAlchemy 2: one query for each statement that `before_cursor_execute` would see.

Under any other resource, each model only passes its arguments to the library.

A proof and a run take different ways through the ORM. A proof bounds the cost from above, by what
may have happened in the call (`accounting`). A run keeps the state of each row (`database`).
"""
