"""What the notebook's page has told the kernel about the cell that is running."""

from typing import NamedTuple


class RunningCell(NamedTuple):
    """Each field is empty where the page does not send it."""

    id: str
    run: str  # the id of the message that asked for this run
    deleted: list[str]  # the ids of the cells that were deleted since the last run


def running_cell() -> RunningCell:
    from IPython.core.getipython import get_ipython

    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if kernel else {}
    metadata = request.get("metadata", {})
    return RunningCell(
        metadata.get("cellId") or metadata.get("colab", {}).get("cell_id", ""),
        request.get("header", {}).get("msg_id", ""),
        metadata.get("deletedCells", []),
    )
