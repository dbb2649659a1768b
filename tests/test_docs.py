"""The manual, the man pages and the help stay true to the program."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import gevazp_compat as gevazp
from gevazp_compat.cli.main import COMMANDS
from scripts import man_page
from scripts.catalogue import english_in
from tests.helpers import BIN, ROOT, environment, ok, snapshot, tree_bytes

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
LANGUAGES = ["man", "man/pt_BR"]


def man_text(path):
    return path.read_text(encoding="utf-8").replace("\\-", "-").replace("\\fP", " ")


@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_shown_run_and_the_links_lead_somewhere(page, tmp_path, request):
    text = page.read_text(encoding="utf-8")
    if "gevazp import DC" in text:
        for path in request.getfixturevalue("official").glob("ccee/*.zip"):
            (tmp_path / path.name).symlink_to(path)
    settings = environment(GEVAZP_LANG="pt" if page.name == "mes-real.md" else "en")
    printed = ""
    for block in re.findall(r"```sh\n(.*?)```", text, re.S):
        # Installing is tried for real by scripts/installs.py; here make only says what it would do.
        if block.startswith("make"):
            subprocess.run(["sh", "-ec", block.replace("make ", "make -n ")], cwd=ROOT, check=True)
        elif not re.search("(pip|tool) install", block):
            words = ["sh", "-ec", f"exec 2>&1\n{block}"]
            printed += subprocess.check_output(words, cwd=tmp_path, env=settings, encoding="utf-8")
    if page.name in ("real-month.md", "mes-real.md"):
        quoted = "".join(re.findall(r"```text\n(.*?)```", text, re.S)).splitlines()
        assert set(quoted) - set(printed.splitlines()) == {"..."}
        assert bool(english_in(printed)) == (page.name == "real-month.md")
    if code := "".join(re.findall(r"```python\n(.*?)```", text, re.S)):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (target or page.name)).read_text(encoding="utf-8"), re.M
        )
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
        ]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_command_and_flag_is_in_the_man_page_and_help_has_an_example(language, command):
    text, page = ok(*command.split(), "--help").out, man_text(ROOT / language / "gevazp.1")
    assert f"example:\n  gevazp {command}" in text
    assert not command or f'.SS "gevazp {command} ' in page
    flags = r"(?<![\w-])--?[a-z][a-z-]*"
    assert set(re.findall(flags, text.partition("\n\n")[0])) <= set(re.findall(flags, page))


def test_every_output_and_public_name_is_documented(deck):
    ok("run", deck)
    names = {name.replace("rv0", "rvN") for name in snapshot(deck)}
    manual = "".join(
        (ROOT / "docs" / name).read_text("utf-8") for name in ("formats.md", "outputs.md")
    )
    outputs = {
        name.rpartition(".")[0] for name in names if name.endswith((".rel", ".csv", ".out", ".alt"))
    }
    assert [name for name in outputs if f"`{name}" not in manual] == []
    for language in LANGUAGES:
        page = man_text(ROOT / language / "gevazp-formats.5")
        assert [name for name in names if name.partition(".")[0] not in page] == []
    api = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in gevazp.__all__ if name not in api and name[0] != "_"] == []


def test_the_man_page_on_formats_is_made_from_the_manual():
    assert man_page.PATH.read_text("utf-8") == man_page.formats_page(), "run make man"


@pytest.mark.skipif(os.name != "nt", reason="a .bat script needs Windows")
@pytest.mark.parametrize("page", ["real-month.md", "mes-real.md"])
def test_the_bat_script_runs_a_deck_and_passes_its_status_on(page, example, tmp_path):
    (script,) = re.findall(r"```bat\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    (tmp_path / "run.bat").write_text(script)
    (tmp_path / ".local/bin").mkdir(parents=True)
    shutil.copy(BIN / "gevazp.exe", tmp_path / ".local/bin")
    deck, settings = example(name="previsão de março"), environment(USERPROFILE=str(tmp_path))

    def status():
        words = ["cmd", "/c", "run.bat", str(deck)]
        return subprocess.run(words, cwd=tmp_path, env=settings, capture_output=True).returncode

    assert status() == 0 and b"vazoes.rv0" in (deck / "gevazp.log").read_bytes()
    assert (deck / "vazoes.rv0").read_bytes() == tree_bytes(deck)
    (deck / "prevs.rv0").unlink()
    assert status() == 1 and (deck / "gevazp.err").exists()
    shutil.rmtree(deck)
    assert status() == 1 and not (tmp_path / "gevazp.log").exists()
