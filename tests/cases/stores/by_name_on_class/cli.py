from main import Config


def set_up(options: dict[str, int]) -> None:
    for name, value in options.items():
        setattr(Config, name, value)
