from decalf import bound


class C:
    def go(self):
        pass


@bound(0)  # false
def f(c: C):
    c.go()
