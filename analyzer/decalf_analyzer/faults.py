"""How a fault in decalf itself is worded for the user."""

import os
import traceback


def describe_fault(fault: BaseException, where: str) -> str:
    """One line about an unexpected exception. DECALF_DEBUG also prints its traceback."""
    if os.environ.get("DECALF_DEBUG"):
        traceback.print_exception(fault)
    if isinstance(fault, MemoryError):
        return f"{where} ran out of memory"
    if isinstance(fault, RecursionError):
        return f"the code nests too deeply for {where}"
    what = "".join(traceback.format_exception_only(fault)).splitlines()[0][:200]
    return f"internal error in {where} ({what}); set DECALF_DEBUG=1 to see the traceback"
