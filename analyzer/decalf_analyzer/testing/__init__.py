"""Tests claims by running the real code. The pytest plugin is its only user."""
