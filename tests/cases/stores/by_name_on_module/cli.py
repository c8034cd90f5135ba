import main


def set_up(options: dict[str, int]) -> None:
    for name, value in options.items():
        setattr(main, name, value)
