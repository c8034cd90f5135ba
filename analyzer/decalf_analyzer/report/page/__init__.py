"""The HTML report: one page, with no script and nothing to fetch."""

from decalf_analyzer.report.page.counting import count_claims
from decalf_analyzer.report.page.document import render

__all__ = ["count_claims", "render"]
