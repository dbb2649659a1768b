"""``gevazp-compat.toml``, a file of our own: the version of GEVAZP that a deck follows."""

from pathlib import Path

from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.files.text import read_text
from gevazp_compat.messages import arranged, msg

SETTINGS = "gevazp-compat.toml"
FORMAT_VERSION = 1


def read_setting(path: Path, key: str) -> object:
    """Read the one setting that a TOML file of our own may hold; None if it is absent."""
    import tomllib

    try:
        settings = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(arranged("{}: {}", path, detail_of(error))) from None
    if settings.pop("format_version", None) != FORMAT_VERSION:
        raise InputError(
            msg(
                "{path}: this release reads only format_version = {format_version}",
                path=path,
                format_version=FORMAT_VERSION,
            )
        )
    value = settings.pop(key, None)
    if settings:
        raise InputError(
            msg(
                "{path}: the setting {setting!r} is not supported",
                path=path,
                setting=next(iter(settings)),
            )
        )
    return value


def read_version(path: Path) -> str | None:
    """Read the version that the file names, if it names one."""
    version = read_setting(path, "emulate")
    if version == "":
        raise InputError(
            msg('{path}: emulate is empty; give a version, such as "10.0.0"', path=path)
        )
    return None if version is None else str(version)


def encode_version(version: str) -> bytes:
    """Write the file."""
    return (
        "# Runs of this deck follow this version of GEVAZP, unless --emulate or GEVAZP_EMULATE\n"
        "# names another. CEPEL's program does not read this file.\n"
        f'format_version = {FORMAT_VERSION}\nemulate = "{version}"\n'
    ).encode()
