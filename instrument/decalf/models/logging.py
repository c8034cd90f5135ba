"""`logging`: writing a message. Setting up handlers and levels is left to the library."""

import logging
from typing import Any

from decalf.decorators import costs, models
from decalf.primitives.native import (
    being_handled,
    find_logger,
    is_logged,
    log_loudly,
    log_quietly,
    perhaps,
)


@costs(1, "steps")
def _handle(extra: Any, options: dict[str, Any]) -> None:
    logging.Logger.handle(extra, options)


def _write(
    is_loud: bool,
    msg: object,
    args: tuple[object, ...],
    exc_info: Any,
    extra: Any,
    options: dict[str, Any],
) -> None:
    if is_loud:
        log_loudly(msg, *args)
    else:
        log_quietly(msg, *args)
    if exc_info is not None and exc_info is not False:
        log_quietly(being_handled(), exc_info)
    if extra is not None:
        # It is copied into the record.
        len({**extra})
    # A handler, a filter or a formatter may be the project's.
    if perhaps():
        _handle(extra, options)


@models("logging.Logger")
class Logger(logging.Logger):
    def __init__(self, name: str, level: int = 0) -> None:
        pass

    def isEnabledFor(self, level: int) -> bool:
        return is_logged(level)

    def log(
        self,
        level: int,
        msg: object,
        *args: object,
        exc_info: Any = None,
        extra: Any = None,
        **options: Any,
    ) -> None:
        _write(is_logged(level), msg, args, exc_info, extra, options)

    def debug(
        self, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
    ) -> None:
        _write(False, msg, args, exc_info, extra, options)

    def info(
        self, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
    ) -> None:
        _write(False, msg, args, exc_info, extra, options)

    def warning(
        self, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
    ) -> None:
        _write(True, msg, args, exc_info, extra, options)

    def error(
        self, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
    ) -> None:
        _write(True, msg, args, exc_info, extra, options)

    def exception(
        self, msg: object, *args: object, exc_info: Any = True, extra: Any = None, **options: Any
    ) -> None:
        _write(True, msg, args, exc_info, extra, options)

    def critical(
        self, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
    ) -> None:
        _write(True, msg, args, exc_info, extra, options)


@models("logging.getLogger")
def getLogger(name: str | None = None) -> Logger:
    if name is not None:
        find_logger(name)
    return Logger("")


@models("logging.log")
def log(
    level: int, msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(is_logged(level), msg, args, exc_info, extra, options)


@models("logging.debug")
def debug(
    msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(False, msg, args, exc_info, extra, options)


@models("logging.info")
def info(
    msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(False, msg, args, exc_info, extra, options)


@models("logging.warning")
def warning(
    msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(True, msg, args, exc_info, extra, options)


@models("logging.error")
def error(
    msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(True, msg, args, exc_info, extra, options)


@models("logging.exception")
def exception(
    msg: object, *args: object, exc_info: Any = True, extra: Any = None, **options: Any
) -> None:
    _write(True, msg, args, exc_info, extra, options)


@models("logging.critical")
def critical(
    msg: object, *args: object, exc_info: Any = None, extra: Any = None, **options: Any
) -> None:
    _write(True, msg, args, exc_info, extra, options)
