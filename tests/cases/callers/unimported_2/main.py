from decalf import bound


class Service:
    def __init__(self, repo):
        self.repo = repo

    @bound(0)  # false
    def f(self, ids: list[int]):
        for i in ids:
            self.repo.add(i)
