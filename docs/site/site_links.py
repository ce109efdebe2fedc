"""Handles the links that GitHub can follow, but that lead to no page of the site."""

from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


def redirect_links(app: Sphinx, page: nodes.document) -> None:
    folder = Path(app.env.doc2path(app.env.docname)).parent
    for link in list(page.findall(addnodes.pending_xref)):
        if link["reftype"] != "myst":
            continue
        if link["refdomain"] == "doc" and link["reftarget"] not in app.env.found_docs:
            # A page or a notebook that the site leaves out, such as a solution, is offered as a download.
            for file in (link["reftarget"] + suffix for suffix in app.config.source_suffix):
                if (app.srcdir / file).is_file():
                    link.replace_self(
                        addnodes.download_reference("", "", *link.children, reftarget=f"/{file}")
                    )
                    break
        elif link["refdomain"] is None and (folder / link["reftarget"]).is_dir():
            # The site has no page for a folder, so only the link's text is kept.
            link.replace_self(nodes.inline("", "", *link[0].children))


def offer_notebook(app: Sphinx, page: nodes.document) -> None:
    """Put a link to the notebook's own file under its title."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix == ".ipynb" and (title := page.next_node(nodes.title)):
        link = addnodes.download_reference("", "", nodes.Text("Download this notebook"), reftarget=path.name)
        title.parent.insert(title.parent.index(title) + 1, nodes.paragraph("", "", link))


def setup(app: Sphinx) -> dict[str, bool]:
    # These must come before Sphinx collects the downloads, which it does at priority 500.
    app.connect("doctree-read", redirect_links, priority=400)
    app.connect("doctree-read", offer_notebook, priority=400)
    return {"parallel_read_safe": True}
