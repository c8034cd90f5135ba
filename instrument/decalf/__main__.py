"""`python -m decalf`"""

import os
import sys

if __name__ == "__main__":
    # `-m` puts the current folder on the path, where a checked `numbers.py` or `random.py` would
    # be imported, and so run, in place of the standard library's.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():
        del sys.path[0]

    from decalf_analyzer.cli import main

    main()
