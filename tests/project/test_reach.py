import os

from decalf_analyzer.project.reach import reached_by

FILES = {
    "leaf.py": "",
    "middle.py": "import leaf",
    "top.py": "from middle import f",
    "pkg/__init__.py": "import leaf",
    "pkg/inner.py": "from . import f",
    "base.py": "class Base: pass",
    "derived.py": "import base, leaf\nclass Derived(base.Base): pass",
}


def test_a_change_reaches_importers_and_base_classes_only(box):
    box.write(FILES | {"apart.py": "import os"})
    files = [os.path.abspath(name) for name in [*FILES, "apart.py"]]
    assert reached_by([os.path.abspath("leaf.py")], files) == set(files[:-1])
