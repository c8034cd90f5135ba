"""`contextlib`. The prover has its own rule for `contextmanager`, as it resumes no generator."""

from collections.abc import Callable, Generator
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import MISSING


class Manager:
    def __init__(self, generator: Generator[Any, None, None]) -> None:
        self.generator = generator

    def __enter__(self) -> Any:
        entered = next(self.generator, MISSING)
        if entered is MISSING:
            raise RuntimeError("generator didn't yield")
        return entered

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> bool:
        if error is None:
            if next(self.generator, MISSING) is not MISSING:
                raise RuntimeError("generator didn't stop")
            return False
        try:
            self.generator.throw(error)
        except StopIteration as stop:
            return stop is not error
        except RuntimeError as raised:
            # A generator turns the `StopIteration` that was thrown in into this.
            if isinstance(error, StopIteration) and raised.__cause__ is error:
                return False
            raise
        raise RuntimeError("generator didn't stop after throw()")


@models("contextlib.contextmanager")
def contextmanager(function: Callable[..., Any]) -> Callable[..., Manager]:
    def start(*arguments: Any, **keywords: Any) -> Manager:
        return Manager(function(*arguments, **keywords))

    return start


class Closing:
    def __init__(self, thing: Any) -> None:
        self.thing = thing

    def __enter__(self) -> Any:
        return self.thing

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.thing.close()


@models("contextlib.closing")
def closing(thing: Any) -> Closing:
    return Closing(thing)
