from decalf import bound, charge

SETTINGS = {"retries": 3}


def add_hosts(hosts: list[str]) -> None:
    SETTINGS["hosts"] = hosts


@bound(0)  # false
def ping() -> None:
    for _ in SETTINGS.get("hosts", ()):
        charge()
