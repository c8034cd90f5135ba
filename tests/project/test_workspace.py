import os

from decalf_analyzer.project.workspace import find_workspace


def relative(box, paths):
    return [os.path.relpath(path, box.root) for path in paths]


def targets(box, *paths):
    return relative(box, [t for p in find_workspace(paths).projects for t in p.targets])


def test_what_is_not_the_projects_own_source_is_skipped(box):
    skipped = ["build/a.py", "env/lib/a.py", ".tox/a.py", "node_modules/a.py", "sub/gen_a.py"]
    kept = ["a.py", "gen_a.py", "sub/build/a.py", "sub/gen_kept.py"]
    box.write(dict.fromkeys([*skipped, *kept, "env/pyvenv.cfg", "a.txt"], ""))
    box.write({".gitignore": "\ufeff/build\r\n!\r\n", "sub/.gitignore": "gen_*\n!gen_kept.py"})
    os.mkfifo("pipe.py")
    os.symlink(".", "sub/loop")
    assert targets(box) == kept


def test_a_subfolder_inherits_the_repositorys_ignore_rules(box):
    box.write({".git/info/exclude": "b.py", ".gitignore": "c.py"})
    box.write(dict.fromkeys(["sub/a.py", "sub/b.py", "sub/c.py"], ""))
    assert targets(box, "sub") == ["sub/a.py"]


def test_a_path_that_is_named_is_taken_though_ignored(box):
    box.write({".git/HEAD": "", ".gitignore": "build/", "build/deep/a.py": "", "script": ""})
    assert targets(box, "build/deep", "script") == ["script", "build/deep/a.py"]


def test_excluded_files_are_not_reported_on_but_stay_in_the_project(box):
    box.write({"pyproject.toml": "[tool.decalf]\nexclude = ['old/']", "a.py": "", "old/b.py": ""})
    (project,) = find_workspace([]).projects
    assert relative(box, project.targets) == ["a.py"]
    assert relative(box, project.files) == ["a.py", "old/b.py"]
    assert targets(box, "old/b.py") == ["old/b.py"]


def test_a_files_project_does_not_depend_on_how_it_is_named(box, monkeypatch):
    box.write(dict.fromkeys(["setup.py", "src/app/__init__.py", "src/app/a.py", "tests/t.py"], ""))
    (whole,) = find_workspace([]).projects
    monkeypatch.chdir("src/app")
    (part,) = find_workspace(["../app/a.py", "a.py"]).projects
    assert (part.root, part.files, part.import_roots) == (
        whole.root,
        whole.files,
        whole.import_roots,
    )
    assert relative(box, part.import_roots) == ["src", "."]
    assert relative(box, part.targets) == ["src/app/a.py"]


def test_the_nearest_configuration_wins(box):
    box.write(
        {"pyproject.toml": "[tool.decalf]", "sub/pyproject.toml": "[tool.decalf]\neffort = 5"}
    )
    box.write({"a.py": "", "sub/b.py": ""})
    assert [project.config.effort for project in find_workspace([]).projects] == [1, 5]


def test_packages_anywhere_in_a_repository_can_be_imported(box):
    box.write(dict.fromkeys([".git/HEAD", "libs/one/setup.py", "libs/one/one/__init__.py"], ""))
    box.write({"namespace/random/__init__.py": ""})
    (project,) = find_workspace([]).projects
    assert relative(box, project.import_roots) == [".", "libs/one"]


def test_a_loose_script_does_not_bring_in_all_that_lies_beneath_it(box):
    box.write(dict.fromkeys(["a.py", "b.py", "pkg/__init__.py", "Downloads/c.py"], ""))
    (project,) = find_workspace(["a.py"]).projects
    assert relative(box, project.files) == ["a.py", "b.py", "pkg/__init__.py"]
