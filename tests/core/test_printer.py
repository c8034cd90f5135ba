import textwrap

from tests.support import entry, lower

from decalf.core.printer import show_function


def shown(source):
    return show_function(entry(lower(source)[1], "f").function)


def test_the_notation_of_the_paper():
    source = """
        from collections.abc import Callable
        from decalf import charge, flip
        def f(g: Callable[[int], int], n: int) -> int:
            if flip(0.5):
                charge(2)
                return f(lambda k: g(n), n)
            return n
        """
    expected = """\
        f : (U (int -> F int)) -> int -> F int
        f = fix f. λ(g : U (int -> F int), n : int).
          bind %1 <- flip 0.5 (ret False) (ret True)
          if %1 then
            charge 2;
            bind %2 <- ret thunk λ(k).
                force g (n)
            force f (%2, n)
          else
            ret n"""
    assert shown(source) == textwrap.dedent(expected)


def test_contracts_cells_and_handlers():
    source = """
        from decalf import requires
        @requires(lambda n: n)
        def f(n, *rest, k=1):
            try:
                n(*rest, key=k)
            except KeyError as error:
                raise
            finally:
                n = 0
        """
    expected = """\
        f : ? -> ? -> ? -> F ?
        f = λ(n, *rest, k = default).
          requires λ(n).
            ret n
          bind n'1 <- cell n
          try
            try
              bind %1 <- read n'1
              force %1 (*rest, key=k);
              ret ()
            catch error
              bind %2 <- isinstance(error, KeyError)
              if %2 then
                raise error
              else
                raise error
          finally
            n'1 := 0;
            ret ()
          ret None"""
    assert shown(source) == textwrap.dedent(expected)


def test_a_resource_s_name_cannot_break_a_line():
    text = shown('import decalf\n@decalf.costs(1, "a\\nb")\ndef f(): decalf.charge(1, "\\x1b[m")')
    assert "costs['a\\nb']" in text and "charge['\\x1b[m']" in text
