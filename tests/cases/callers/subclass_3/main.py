from decalf import bound


class Outer:
    class C:
        def go(self):
            pass


@bound(0)  # false
def f(c: Outer.C):
    c.go()
