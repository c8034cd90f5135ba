from tests.sandbox import box

__all__ = ["box"]
