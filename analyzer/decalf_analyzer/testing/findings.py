"""How the test of a claim ends, other than by passing."""


class Broken(Exception):
    """A real call breaks the claim. The message shows the call."""


class Untestable(Exception):
    """No call could be made that would tell anything. The message says what to do."""
