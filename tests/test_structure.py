"""What keeps the code readable: plain functions, and a documented public API."""

import dataclasses
import inspect
import re
import typing
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString
from radon.complexity import cc_visit

import gevazp_compat as gevazp
from gevazp_compat import statistics

SOURCES = {path: path.read_text("utf-8") for path in Path(gevazp.__file__).parent.rglob("*.py")}


def test_no_function_is_tangled():
    def with_closures(blocks):
        for block in blocks:
            yield block
            yield from with_closures(getattr(block, "closures", ()))

    tangled = [
        f"{path.name}: {block.name}, {block.complexity}"
        for path, source in SOURCES.items()
        for block in with_closures(cc_visit(source))
        if block.complexity > 20
    ]
    assert tangled == []


def test_types_and_not_assertions_say_what_a_study_has():
    assert [path.name for path, text in SOURCES.items() if re.search(r"(?m)^ +assert ", text)] == []


def _classes_in(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("gevazp_compat"):
        yield annotation
    for part in typing.get_args(annotation):
        yield from _classes_in(part)


def _public():
    """The exported names, the classes that their functions return, and the methods of both."""
    found = [getattr(home, name) for home in (gevazp, statistics) for name in home.__all__]
    functions = list(filter(inspect.isfunction, found))
    classes = list(filter(inspect.isclass, found))
    classes += [c for f in functions for c in _classes_in(f.__annotations__.get("return"))]
    methods = [
        member
        for cls in classes
        for name, member in vars(cls).items()
        if inspect.isfunction(member) and not name.startswith("_")
    ]
    return {item.__qualname__: item for item in (*functions, *classes, *methods)}


PUBLIC = _public()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_docstring_has_each_parameter(name):
    item = PUBLIC[name]
    text = NumpyDocString(inspect.getdoc(item))
    named = ",".join(entry.name for entry in (*text["Parameters"], *text["Attributes"]))
    if inspect.isfunction(item) or {"__init__", "__new__"} & vars(item).keys():
        wanted = set(inspect.signature(item).parameters) - {"self"}
    else:
        wanted = set()
    if dataclasses.is_dataclass(item):
        wanted &= {*inspect.get_annotations(item), "mismatches"}
    assert " ".join(text["Summary"]).endswith(".")
    assert wanted - set(re.findall(r"\w+", named)) == set()
    if inspect.isfunction(item) and "." not in name and item.__annotations__["return"]:
        assert text["Returns"]
