import argparse

from decalf import bound, charge


def cmd():
    charge()


@bound(0)  # false, or assumed
def f(args: argparse.Namespace):
    args.func()
