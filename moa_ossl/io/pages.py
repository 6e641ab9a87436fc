"""Pages from Jinja templates. Whatever is put in stays text."""

from collections.abc import Callable
from typing import Any

import jinja2

from moa_ossl.grids import printable


def template(package: str, name: str, **filters: Callable[..., Any]) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader(p, ".") for p in (package, "moa_ossl.io")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(filters)
    return environment.get_template(name)
