"""Finds and shrinks witnesses. The only maker of `refuted` and `exceeded`."""

from decalf_analyzer.refute.profiles import Profile, profile, sample_calls
from decalf_analyzer.refute.refuting import refute

__all__ = ["Profile", "profile", "refute", "sample_calls"]
