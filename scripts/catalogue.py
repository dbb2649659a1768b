"""``make catalogue``: brings ``pt_BR.po`` in step with the source, and compiles it.

A new message gets an empty translation, and one that is no longer used is dropped.
"""

import ast
import re
from functools import cache
from pathlib import Path

import polib

import gevazp_compat
from gevazp_compat.cli.main import COMMANDS, module_of

PACKAGE = Path(gevazp_compat.__file__).parent
SOURCE = PACKAGE / "locale" / "pt_BR.po"
COMPILED = SOURCE.with_suffix(".mo")
_STRING = r"""("(?:[^"\\]|\\.)*"|'[^']*')"""
_HEADER = {
    "Project-Id-Version": "gevazp-compat",
    "Language": "pt_BR",
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n != 1);",
}


def calls():
    """Each call of ``msg`` or ``plural`` in the code: its file, its texts and its keywords."""
    for path in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            count = {"msg": 1, "plural": 2}.get(getattr(getattr(node, "func", None), "id", None))
            if count and isinstance(node.args[0], ast.Constant):
                texts = tuple(argument.value for argument in node.args[:count])
                yield path, texts, {keyword.arg for keyword in node.keywords}


def messages():
    """The forms of each message, and the file that first uses it."""
    found = [(path, texts) for path, texts, _ in calls()]
    found += [(Path(m.__file__), (m.__doc__,)) for m in map(module_of, COMMANDS)]
    rules = PACKAGE / "recovery/brazil.toml"
    found += [
        (rules, (title,)) for title in re.findall('(?m)^title = "(.*)"', rules.read_text("utf-8"))
    ]
    for path in sorted((PACKAGE / "reports/pages/templates").iterdir()):
        pattern = rf"\bmsg\({_STRING}|\bplural\({_STRING},\s*{_STRING}"
        for texts in re.findall(pattern, path.read_text("utf-8")):
            found.append((path, tuple(ast.literal_eval(text) for text in texts if text)))
    first = {}
    for path, texts in found:
        first.setdefault(texts, "/".join(path.parts[len(PACKAGE.parts) :]))
    return first


def updated():
    known = {(e.msgid, e.msgid_plural): e for e in polib.pofile(str(SOURCE))}
    catalogue = polib.POFile(wrapwidth=100)
    catalogue.metadata = _HEADER
    for (one, *many), place in sorted(messages().items(), key=lambda item: item[::-1]):
        blank = {"msgid_plural": many[0], "msgstr_plural": {0: "", 1: ""}} if many else {}
        entry = known.get((one, "".join(many))) or polib.POEntry(msgid=one, **blank)
        entry.occurrences = [(place, "")]
        catalogue.append(entry)
    return catalogue


def _words(text):
    """Less fields, quotations, flags, names of files and words in capitals."""
    plain = re.sub(r"""{.*?}|%\(\w+\)|(?<!\w)'.*?'|".*?"|<.*?>""", " ", text)
    pieces = (piece.strip("()[],.:;*") for piece in plain.split())
    return {piece.lower() for piece in pieces if piece.isalpha() and piece[1:].islower()}


@cache
def _only_english():
    entries = polib.pofile(str(SOURCE))
    english = _words("\n".join(f"{entry.msgid}\n{entry.msgid_plural}" for entry in entries))
    return english - _words("\n".join(e.msgstr or e.msgstr_plural[1] for e in entries))


def english_in(text):
    """The words that the catalogue has in English, and never in Portuguese."""
    return _words(text) & _only_english()


if __name__ == "__main__":
    catalogue = updated()
    SOURCE.write_text(str(catalogue), "utf-8", newline="\n")
    COMPILED.write_bytes(catalogue.to_binary())
    print(f"{len(catalogue.untranslated_entries())} of {len(catalogue)} lack a translation")
