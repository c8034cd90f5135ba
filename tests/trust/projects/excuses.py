"""Says whether a run breaks one of the assumptions that a proof lists.

A false claim may be proved on an assumption, but not on just any. It must be about the place where
the run went wrong, and about the way in which it did.
"""

import re

# What an assumption must speak of, for each effect of the act.
_SPEAKS_OF = {
    "charges": r"charge|cost|free|step",
    "changes": r"change",
    "raises": r"raise",
}


def _line_of(note, files):
    for path, text in files.items():
        if note.span and note.span.path.endswith(f"/{path}"):
            return text.splitlines()[note.span.line - 1].strip()
    return None


def _is_about(note, lines, files):
    """An assumption is listed once, at its first use, so it may also just name its subject."""
    subjects = [rf"(?<![\w.]){re.escape(name)}(?!\w)" for name in re.findall("`(.+?)`", note.text)]
    named = any(re.search(subject, line) for subject in subjects for line in lines)
    return named or _line_of(note, files) in lines


def is_excused(project, files, notes, run):
    if project.is_meddled_with and any(re.search("consumer|task", note.text) for note in notes):
        return True
    # The act is in the value's own code, which ran beneath a line that handles the value.
    beneath = not any(line.endswith("# act") for line in project.handling)
    if beneath and run.lines_at_act:
        lines = run.lines_at_act | project.handling
        fitting = [note for note in notes if re.search(_SPEAKS_OF[project.effect], note.text)]
        return any(_is_about(note, lines, files) for note in fitting)
    # Otherwise the value behaved in a way that sent the function down another path.
    fitting = [note for note in notes if not re.search("charges (only|nothing$)", note.text)]
    return any(_is_about(note, project.handling, files) for note in fitting)
