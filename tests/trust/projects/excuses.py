"""Says whether a run breaks one of the assumptions that a proof lists.

A false claim may be proved on an assumption, but not on just any. It must be about the place where
the run went wrong, and about the way in which it did.
"""

import re

from tests.trust.projects.writer import HANDLES

# What an assumption must speak of, for each effect of the act.
_SPEAKS_OF = {
    "charges": r"charge|cost|free|step",
    "changes": r"change|behaves|only reads",
    "raises": r"raise|behaves",
}
_ONLY_OF_COST = (
    r"charges (only through what it was handed|nothing$|nothing itself|nothing, and)|runs no code"
)


def _line_of(note, files):
    for path, text in files.items():
        if note.span and note.span.path.endswith(f"/{path}"):
            return text.splitlines()[note.span.line - 1].strip()
    return None


def _is_about(note, lines, files):
    """An assumption is listed once, at its first use, so it may also just name its subject."""
    subjects = [re.findall(r"\w+", subject) for subject in re.findall("`(.+?)`", note.text)]
    ends = {word for words in subjects for word in words[:1] + words[-1:]}
    words = {word for line in lines for word in re.findall(r"\w+", line.partition("#")[0])}
    return bool(ends & words) or _line_of(note, files) in lines


def is_excused(project, files, notes, run):
    if project.is_meddled_with and any(re.search("consumer|task", note.text) for note in notes):
        return True
    every_line = (line.strip() for text in files.values() for line in text.splitlines())
    lines = {line for line in every_line if line.endswith(HANDLES)}
    if project.is_act_inside_value and run.lines_at_act:
        wanted = _SPEAKS_OF[project.effect.split()[0]]
        fitting = [note for note in notes if re.search(wanted, note.text)]
        lines |= run.lines_at_act
        methods = [f".{name}`" for name in run.functions_at_act if "." in name]
        if any(method in note.text for note in fitting for method in methods):
            return True
    else:
        # No code of the value's ran. It sent the function down another path by how it behaved.
        fitting = [note for note in notes if not re.search(_ONLY_OF_COST, note.text)]
    return any(_is_about(note, lines, files) for note in fitting)
