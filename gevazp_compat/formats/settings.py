"""``gevazp-compat.toml``, a file of our own: the version of GEVAZP that a deck follows."""

from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import read_text

SETTINGS = "gevazp-compat.toml"
FORMAT_VERSION = 1


def read_version(path: Path) -> str | None:
    import tomllib

    try:
        settings = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None
    if settings.pop("format_version", None) != FORMAT_VERSION:
        raise InputError(f"{path}: this release reads only format_version = {FORMAT_VERSION}")
    version = settings.pop("emulate", None)
    if settings:
        raise InputError(f"{path}: the setting {next(iter(settings))!r} is not supported")
    if version == "":
        raise InputError(f'{path}: emulate is empty; give a version, such as "10.0.0"')
    return None if version is None else str(version)


def encode_version(version: str) -> bytes:
    return (
        "# Runs of this deck follow this version of GEVAZP, unless --emulate or GEVAZP_EMULATE\n"
        "# names another. CEPEL's program does not read this file.\n"
        f'format_version = {FORMAT_VERSION}\nemulate = "{version}"\n'
    ).encode()
