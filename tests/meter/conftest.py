from tests.meter.loading import load

__all__ = ["load"]
