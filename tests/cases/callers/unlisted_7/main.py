from decalf import bound


class C:
    def __init__(self):
        self.retries = 3

    def go(self):
        pass


@bound(0)  # false
def f(c: C):
    c.go()
