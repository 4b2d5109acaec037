"""`slides` and `large_type`, which prepare a notebook for display on a projector."""

from typing import Any

from . import bundle


def slides() -> Any:
    """Show this notebook as slides when Voilà serves it, as ``aa-lessons --present`` does.

    A cell that starts with a heading begins a slide. The steps of a slide are the question, the
    demonstration of its explorer (see `Explorer.demonstrate`), and the contents of any
    ``<details>`` element. A Markdown cell tagged ``notes`` is shown only in the presenter's window,
    which the key N opens. In JupyterLab this does nothing, so that the notebook can be edited.
    """
    from IPython.display import HTML

    # In a function, as Jupyter runs it as a plain script, and perhaps more than once.
    code = bundle.script("slides").replace("export ", "")
    start = "if (document.body.dataset.voila) startSlides(document.body)"
    script = f"<script>(() => {{\n{code}{start};\n}})()</script>"
    return HTML(f'<style class="aa-setup">{bundle.stylesheet("slides")}</style>{script}')


def large_type() -> Any:
    """Enlarge the text and the explorers' labels on this page, for a projector."""
    from IPython.display import HTML

    return HTML(f'<style class="aa-projector">{bundle.stylesheet("projector")}</style>')
