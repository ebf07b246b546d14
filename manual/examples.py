"""Show the examples in docstrings as code. Markdown would read their `>>>` as quotations."""

import re

from griffe import Extension, Object

_EXAMPLE = re.compile(r"^( *)>>> .*(?:\n\1.*\S.*)*", re.MULTILINE)


class FencedExamples(Extension):
    """An extension of Griffe, which reads the docstrings for the site."""

    def on_instance(self, *, obj: Object, **_: object) -> None:
        """Put a fence round each example."""
        if obj.docstring:
            obj.docstring.value = _EXAMPLE.sub(r"\1```pycon\n\g<0>\n\1```", obj.docstring.value)
