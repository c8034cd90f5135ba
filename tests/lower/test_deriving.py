from decalf.lower.facts import Sources

FILES = {
    "base.py": "class Base: pass\n",
    "aliases.py": "import base\ntry:\n    Shared = base.Base\nexcept ImportError:\n    pass\n",
    "through_alias.py": "from aliases import (  # :)\n    Shared,\n)\nclass A(Shared): pass\n",
    "local.py": "def make(\n    x,\n):\n    if x:\n        cls = Base\n    class B(cls): pass\n",
    "namesake.py": "Shared = dict\nclass D(Shared): pass\n",
    "unrelated.py": "def make(cls):\n    class C(cls): pass\n",
}


def test_an_alias_is_followed_only_where_it_can_be_seen(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    found = Sources([tmp_path]).deriving_files("Base", str(tmp_path / "base.py"))
    assert found == [str(tmp_path / "local.py"), str(tmp_path / "through_alias.py")]


def test_a_renaming_import_counts_and_prose_does_not(tmp_path):
    files = {
        "base.py": 'class Base:\n    "Use Base as parent."\n',
        "renamed.py": "from base import (  # :)\n    Base as Root,\n)\nclass A(Root): pass\n",
        "other.py": "from base import *\nclass B(parent): pass\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    found = Sources([tmp_path]).deriving_files("Base", str(tmp_path / "base.py"))
    assert found == [str(tmp_path / "renamed.py")]
