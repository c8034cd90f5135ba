"""Runs a function with decalf's models in the evaluator, and with the real library in CPython."""

import textwrap

from tests.support import entry, lower

from decalf.evaluate import Machine


class Both:
    def __init__(self, source):
        source = textwrap.dedent(source)
        program, self._module = lower(source)
        self._machine = Machine(program)
        exec(source, namespace := {})
        self._real = namespace

    def modelled(self, name, *args):
        return self._machine.run(entry(self._module, name), args)

    def assert_agree(self, name, *args):
        run = self.modelled(name, *args)
        assert run.ended, (args, run.reason)
        try:
            expected = self._real[name](*args)
        except Exception as error:
            expected = type(error)
        assert (type(run.value) if run.status == "raised" else run.value) == expected, (
            name,
            args,
            run.value,
            expected,
        )


def one_function_each(header, parameters, expressions):
    """Functions `f0`, `f1`, ... that give the `repr` of each expression."""
    functions = (
        f"def f{at}({parameters}): return repr({one})" for at, one in enumerate(expressions)
    )
    return Both("\n".join([textwrap.dedent(header), *functions]))
