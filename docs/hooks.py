"""What MkDocs needs to make a site of pages that are written to be read in the repository."""

from __future__ import annotations

import posixpath
import re
from pathlib import Path
from typing import Any

import griffe
import nbformat
from latex2mathml.converter import convert as mathml
from mkdocs.structure.files import File, Files, InclusionLevel
from nbconvert import MarkdownExporter

ROOT = Path(__file__).parent.parent


def on_files(files: Files, config: Any) -> None:
    """Give each notebook and each example a page."""
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        text, pictures = _notebook_as_markdown(path)
        files.append(File.generated(config, f"notebooks/{path.stem}.md", content=text))
        for name, picture in pictures.items():
            files.append(File.generated(config, f"notebooks/{name}", content=picture))
    for path in sorted(ROOT.glob("examples/*.py")):
        text = f"# {path.name}\n\n````python\n{path.read_text('utf-8')}````\n"
        page = f"examples/{path.stem}.md"
        files.append(
            File.generated(config, page, content=text, inclusion=InclusionLevel.NOT_IN_NAV)
        )


def _notebook_as_markdown(path: Path) -> tuple[str, dict[str, bytes]]:
    """Return a notebook with its stored outputs, and its pictures by name. Nothing is run."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = re.sub(r"\$\$([^$]+)\$\$", lambda m: mathml(m[1], display="block"), cell.source)
            text = re.sub(r"\$([^$]+)\$", lambda m: mathml(m[1]), text)  # so it needs no script
            text = re.sub(r"\]\((\w+)\.ipynb", r"](\1.md", text)
            cell.source = text.replace("](../", "](../../").replace("](../../docs/", "](../")
    text, found = MarkdownExporter().from_notebook_node(notebook, {"unique_key": path.stem})
    return text, found["outputs"]


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Turn a link that leaves `docs/` into one to a generated page, or else into a file's name."""
    folder = posixpath.dirname(page.file.src_uri)

    def mend(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join("docs", folder, link["path"]))
        if path.startswith("docs/"):
            return link[0]
        if re.fullmatch(r"examples/\w+\.py|notebooks/\w+\.ipynb", path):
            stem = posixpath.splitext(path)[0]
            return f"[{link['text']}]({posixpath.relpath(stem, folder or '.')}.md)"
        return f"{link['text']} (`{path}`)"

    return re.sub(r"\[(?P<text>[^][]*)\]\((?P<path>\.\./[^)#]*)[^)]*\)", mend, markdown)


class FencedDoctests(griffe.Extension):
    """Markdown would take the `>>>` of a doctest for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring and "```" not in obj.docstring.value:
            doctest = r"(?m)^>>> .*(\n.+)*"
            obj.docstring.value = re.sub(doctest, "```pycon\n\\g<0>\n```", obj.docstring.value)


class Fallbacks(griffe.Extension):
    """griffe fails on a function that is defined in place of one that could not be imported."""

    def on_function_node(self, *, node: Any, agent: Any, **_: Any) -> None:
        if (earlier := agent.current.members.get(node.name)) is not None and earlier.is_alias:
            agent.current.del_member(node.name)
