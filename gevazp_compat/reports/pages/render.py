"""Self-contained HTML pages: styles, script and data are all inside the one file."""

import io

from jinja2 import Environment, PackageLoader, StrictUndefined

from gevazp_compat.reports.pages.documents import Document
from gevazp_compat.reports.pages.language import Language
from gevazp_compat.version import __version__


def render(page: str, document: Document, say: Language, **more: object) -> bytes:
    """``document`` goes into the page as data for its script; ``more`` serves its template."""
    environment = Environment(
        loader=PackageLoader("gevazp_compat.reports.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    stream, template = io.BytesIO(), environment.get_template(f"{page}.html")
    template.stream(doc=document, L=say, version=__version__, **more).dump(stream, "utf-8")
    return stream.getvalue()
