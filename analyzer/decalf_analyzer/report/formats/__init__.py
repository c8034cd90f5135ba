"""The output formats. To add one, add a module here with a `render(report) -> str`."""

from __future__ import annotations

import pkgutil
from importlib import import_module

from decalf_analyzer.report.model import Report

NAMES = sorted(module.name for module in pkgutil.iter_modules(__path__))


def render(report: Report, name: str) -> str:
    rendered: str = import_module(f"{__name__}.{name}").render(report)
    return rendered
