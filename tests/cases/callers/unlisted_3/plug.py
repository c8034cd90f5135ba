from main import C


def make():
    c = C()
    c.retries = 10
    return c
