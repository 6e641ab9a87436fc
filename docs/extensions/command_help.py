"""The directive `command-help`, which makes a section for each command from its --help."""

import inspect
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from typer import Context
from typer.main import get_command

from moa_ossl import cli

_VERBATIM = "\b\n"
"""In a command's help, this starts a paragraph that must not be wrapped."""


class CommandHelp(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        group: Any = get_command(cli.app)
        return [_section(name, group.get_command(None, name)) for name in cli.COMMANDS]


def _section(name: str, command: Any) -> nodes.section:
    context = Context(command, info_name=f"moa-ossl {name}")
    section = nodes.section("", nodes.title(text=name), ids=[name], names=[name])
    section += _code(" ".join([context.command_path, *command.collect_usage_pieces(context)]))
    for paragraph in inspect.cleandoc(command.help).split("\n\n"):
        if paragraph.startswith(_VERBATIM):
            heading, _, examples = paragraph.removeprefix(_VERBATIM).partition("\n")
            section += [nodes.paragraph(text=heading), _code(inspect.cleandoc(f"\n{examples}"))]
        else:
            section += nodes.paragraph(text=paragraph)
    records = filter(None, (parameter.get_help_record(context) for parameter in command.params))
    section += nodes.definition_list("", *(_option(*record) for record in records))
    return section


def _option(flags: str, meaning: str) -> nodes.definition_list_item:
    term = nodes.term("", "", nodes.literal(text=flags))
    return nodes.definition_list_item("", term, nodes.definition("", nodes.paragraph(text=meaning)))


def _code(text: str) -> nodes.literal_block:
    return nodes.literal_block(text, text, language="sh")


def setup(app: Sphinx) -> None:
    app.add_directive("command-help", CommandHelp)
