"""``python -m scripts.man_page`` writes the man page on formats from the manual's two pages."""

import re

from scripts import ROOT

PATH = ROOT / "man/gevazp-formats.5"
_HEAD = r""".\" -*- coding: UTF-8 -*-
.\" Made by "make man" from docs/formats.md and docs/outputs.md. Edit those.
.TH GEVAZP\-FORMATS 5 "" "gevazp-compat" "File Formats"
.SH NAME
gevazp\-formats \- the files that gevazp reads and writes
"""


def _inline(text):
    text = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", " ".join(text.split()))
    text = text.replace("\\", r"\e").replace("-", r"\-")
    text = re.sub(
        r"`([^`]*)`|\*([^*`]+)\*", lambda m: rf"\fB{m[1]}\fR" if m[1] else rf"\fI{m[2]}\fR", text
    )
    return rf"\&{text}" if text.startswith((".", "'")) else text


def _table(block):
    """A tagged paragraph for each row; past two columns, each cell follows its heading."""
    header, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines()
    )
    for tag, *cells in rows:
        named = (f"{name}: {cell}" for name, cell in zip(header[1:], cells, strict=True) if cell)
        yield f".TP\n{_inline(tag)}\n" + "\n.br\n".join(map(_inline, named if cells[1:] else cells))


def _blocks(markdown):
    for block in markdown.strip().split("\n\n"):
        if block.startswith("#"):
            marks, title = block.split(" ", 1)
            yield f".SH {title.upper()}" if marks == "#" else f".SS {_inline(title)}"
        elif block.startswith("| Posto"):
            rows = (line.split("|")[1:6] for line in block.splitlines() if "---" not in line)
            yield "\n".join([".PP", ".nf", *("".join(f"{c:12}" for c in r) for r in rows), ".fi"])
        elif block.startswith("|"):
            yield from _table(block)
        elif block.startswith("- "):
            yield from (f".IP \\(bu 2\n{_inline(item)}" for item in block[2:].split("\n- "))
        else:
            yield f".PP\n{_inline(block)}"


def formats_page():
    pages = ((ROOT / "docs" / name).read_text("utf-8") for name in ("formats.md", "outputs.md"))
    body = "\n".join(block for page in pages for block in _blocks(page))
    return f"{_HEAD}{body}\n.SH SEE ALSO\n.BR gevazp (1)\n"


if __name__ == "__main__":
    PATH.write_text(formats_page(), "utf-8", newline="\n")
