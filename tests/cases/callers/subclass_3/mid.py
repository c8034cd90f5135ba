from main import Outer


class O2(Outer):
    pass
