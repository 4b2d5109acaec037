"""How the course's Jupyter server opens a notebook.

Earlier releases stored a slider answer only in its cell's output, which a failed run clears. So the
server copies each answer to the cell's metadata as it sends the notebook. The file is not changed.
"""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from .._figures.saved_answers import METADATA_KEY, records_in


class KeepingAnswers(AsyncLargeFileManager):
    async def get(self, path: str, *args: Any, **kwargs: Any) -> dict[str, Any]:
        model = await super().get(path, *args, **kwargs)
        if model["type"] == "notebook" and model["content"]:
            for cell in model["content"]["cells"]:
                if answers := [record for record in records_in(cell) if record.get("time")]:
                    cell["metadata"].setdefault(METADATA_KEY, answers)
        return model
