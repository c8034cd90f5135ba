"""`contextlib`. The managers that the prover has rules for are in the prelude."""

from typing import Any

from decalf.decorators import models


@models("contextlib.nullcontext")
class nullcontext:
    def __init__(self, enter_result: Any = None) -> None:
        self.enter_result = enter_result

    def __enter__(self) -> Any:
        return self.enter_result

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        pass

    async def __aenter__(self) -> Any:
        return self.enter_result

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        pass
