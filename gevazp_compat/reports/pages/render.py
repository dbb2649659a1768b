"""Self-contained HTML pages: styles, script and data are all inside the one file."""

import io
import json
import re
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from gevazp_compat.messages import ENGLISH, Language, Text
from gevazp_compat.reports import wording
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.version import __version__

SCRIPT_MESSAGE = re.compile(r'\bmsg\(("(?:[^"\\]|\\.)*")')
_FORMS = (
    "number",
    "percent",
    "p_value",
    "enumeration",
    "month_name",
    "short_month",
    "month_word",
    "day_name",
    "region_title",
    "productivity_line",
)


def _translated(value: Any, language: Language) -> Any:
    if isinstance(value, dict):
        return {key: _translated(item, language) for key, item in value.items()}
    if isinstance(value, list) and value and not isinstance(value[0], int | float):
        return [_translated(item, language) for item in value]
    return language(value) if isinstance(value, Text) else value


def render(page: str, document: Document, language: Language, **more: object) -> bytes:
    """Fill a template. ``document`` is data for the page's script; ``more`` serves the template."""
    loader = PackageLoader("gevazp_compat.reports.pages")
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: language(value) if isinstance(value, Text) else value,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}

    def fill(template: str, fields: dict[str, Any]) -> Markup:
        """A message may hold markup. Its fields, which may be a user's text, may not."""
        safe = {
            name: value if isinstance(value, int | float | Markup) else escape(language(value))
            for name, value in fields.items()
        }
        return Markup(language.fill(template, (), safe))

    def script(name: str) -> Markup:
        def translate(found: re.Match[str]) -> str:
            return f"msg({json.dumps(language.template(json.loads(found[1])), ensure_ascii=False)}"

        return Markup(SCRIPT_MESSAGE.sub(translate, loader.get_source(environment, name)[0]))

    environment.globals |= {name: getattr(wording, name) for name in _FORMS} | {
        "msg": lambda english, **fields: fill(language.template(english), fields),
        "plural": lambda one, many, n, **fields: fill(
            language.template(one, many, n), fields | {"n": n}
        ),
        "script": script,
    }
    data = document if language == ENGLISH else _translated(document, language)
    stream, template = io.BytesIO(), environment.get_template(f"{page}.html")
    template.stream(doc=data, language=language, version=__version__, **more).dump(stream, "utf-8")
    return stream.getvalue()
