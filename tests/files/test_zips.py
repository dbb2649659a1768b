import io
import tarfile
import zipfile

import pytest

from gevazp_compat import limits
from tests.helpers import ok, refused, snapshot, tree_bytes, zipped


@pytest.mark.parametrize("whole", [False, True])
def test_a_zipped_deck_is_read_in_place_and_its_outputs_go_beside_it(deck, whole):
    archive = zipped(deck, whole)
    ok("run", archive, "--no-reports")
    assert snapshot(archive.parent).keys() == {"decomp.zip", "vazoes.rv0"}
    assert (archive.parent / "vazoes.rv0").read_bytes() == tree_bytes(deck)


@pytest.mark.parametrize("name", ["../prevs.rv0", "/prevs.rv0", "a\\..\\..\\prevs.rv0", "C:/prevs"])
def test_an_entry_that_leads_outside_is_refused(deck, name):
    with zipfile.ZipFile(archive := zipped(deck), "a") as file:
        file.writestr(name, "x")
    assert "leads out of the zip" in refused("check", archive)


@pytest.mark.parametrize("limit", ["ZIP_BYTES", "ZIP_UNPACKED_BYTES", "ZIP_ENTRIES"])
def test_each_limit_is_kept(deck, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    assert "is over the limit of 5" in refused("check", zipped(deck))


def test_a_damaged_zip_is_named(deck):
    data = (archive := zipped(deck)).read_bytes()
    archive.write_bytes(data[:-100])
    assert "decomp.zip: not a readable zip" in refused("check", archive)
    start = data.index(b"vazoes.dat") + 500
    (other := archive.with_name("other.zip")).write_bytes(
        data[:start] + bytes(9) + data[start + 9 :]
    )
    assert "vazoes.dat: cannot be read from the zip" in refused("check", other)


@pytest.mark.parametrize("command", ["run", "energy"])
def test_a_zip_of_zips_lists_them(deck, tmp_path, command):
    with zipfile.ZipFile(tmp_path / "month.zip", "w") as file:
        file.writestr("Leia-me.pdf", "%PDF")
        for name in ("first.zip", "second.zip"):
            file.write(zipped(deck), name)
    assert "it holds first.zip, second.zip: give one" in refused(command, tmp_path / "month.zip")


@pytest.mark.parametrize("encoding", ["utf-8", "cp850"])
def test_accented_names_with_no_flag(deck, tmp_path, encoding):
    name, path = "previsão.rv0".encode(encoding), tmp_path / "rain.zip"
    with zipfile.ZipFile(path, "w") as file:
        file.write(deck / "prevs.rv0", "x" * len(name))
    path.write_bytes(path.read_bytes().replace(b"x" * len(name), name))
    ok("batch", deck, path, "--out", tmp_path / "out")
    assert (tmp_path / "out/previsão.rv0/vazoes.rv0").exists()


def tarred(path, files):
    """``files`` gives each name its bytes, or a ``TarInfo``'s attributes."""
    with tarfile.open(path, "w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, bytes):
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
            else:
                for attribute, value in content.items():
                    setattr(entry, attribute, value)
                archive.addfile(entry)
    return path


def test_a_tar_gz_serves_as_a_zip_does(deck, tmp_path):
    files = {f"./março/{name}": data for name, data in snapshot(deck).items()}
    ok("run", tarred(tmp_path / "deck.tar.gz", files), "--no-reports")
    assert (tmp_path / "vazoes.rv0").read_bytes() == tree_bytes(deck)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"../prevs.rv0": b"x"}, "leads out of the tar.gz"),
        ({"/prevs.rv0": b"x"}, "leads out of the tar.gz"),
        ({"prevs.rv0": {"type": tarfile.SYMTYPE, "linkname": "elsewhere"}}, "is a link"),
        ({"prevs.rv0": b"x", "./prevs.rv0": b"y"}, "twice, with different contents"),
        ({"prevs.rv0": {"pax_headers": {"comment": "x" * 2**21}}}, "a header is too long"),
    ],
)
def test_a_tar_gz_has_the_guards_of_a_zip(deck, tmp_path, files, cause):
    archive = tarred(tmp_path / "rain.tar.gz", files)
    assert cause in refused("batch", deck, archive, "--out", tmp_path / "out")


@pytest.mark.parametrize("limit", ["ZIP_BYTES", "ZIP_UNPACKED_BYTES", "ZIP_ENTRIES"])
def test_a_tar_gz_has_the_limits_of_a_zip(deck, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    archive = tarred(tmp_path / "deck.tgz", snapshot(deck))
    assert "is over the limit of 5" in refused("check", archive)


@pytest.mark.parametrize("damage", [lambda data: data[:-60], lambda data: data[:-8] + bytes(8)])
def test_a_damaged_tar_gz_is_named(deck, tmp_path, damage):
    archive = tarred(tmp_path / "deck.tar.gz", snapshot(deck))
    archive.write_bytes(damage(archive.read_bytes()))
    assert "deck.tar.gz: not a readable tar.gz" in refused("check", archive)
