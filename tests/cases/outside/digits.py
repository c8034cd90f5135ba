import logging

from decalf import O, bound

log = logging.getLogger(__name__)


@bound(O(1), count="steps")  # true
def label(n: int) -> str:
    if n < 0:
        log.warning("negative")
    return f"item {n}"
