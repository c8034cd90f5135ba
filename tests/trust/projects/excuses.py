"""Says whether a run breaks one of the assumptions that a proof lists.

A false claim may be proved on an assumption, but not on just any. It must be about the place where
the run went wrong, and about the way in which it did.
"""

import re

from tests.trust.projects.writer import HANDLES

# What an assumption must speak of, for each effect of an act inside the value's own code.
_SPEAKS_OF = {
    "charges": r"charge|cost|free|step|is no `|as it is declared",
    "changes": r"change|behaves|only reads|is no `|as it is declared",
    "raises": r"raise|behaves|is no `|as it is declared",
}
# The same, where no such code ran, and the value only sent the function down another path.
_SPEAKS_OF_BEHAVIOUR = r"behaves|is no `|as it is declared|lacks|is right|implements|other data"
# These are about one operation, and not about all that is done with a value.
_OF_ONE_OPERATION = r"drawing an item|what it is handed|changes nothing else that"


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


def _is_broken_by_act(note, handling, files, run):
    # A library's method, or an override of it.
    if any(f".{name}`" in note.text for name in run.methods_at_act):
        return True
    others = set() if re.search(_OF_ONE_OPERATION, note.text) else handling
    return _is_about(note, run.lines_at_act | others, files)


def is_excused(project, files, notes, run):
    def speaking_of(pattern):
        return [note for note in notes if re.search(pattern, note.text)]

    if project.is_meddled_with and speaking_of("consumer|task"):
        return True
    every_line = (line.strip() for text in files.values() for line in text.splitlines())
    handling = {line for line in every_line if line.endswith(HANDLES)}
    # An assumption may name the value's class in place of the value.
    handling.update(filter(None, [project.annotation]))
    if project.is_act_inside_value and run.lines_at_act:
        fitting = speaking_of(_SPEAKS_OF[project.effect.split()[0]])
        return any(_is_broken_by_act(note, handling, files, run) for note in fitting)
    wanted = "step|length" if project.copies_text else _SPEAKS_OF_BEHAVIOUR
    return any(_is_about(note, handling, files) for note in speaking_of(wanted))
