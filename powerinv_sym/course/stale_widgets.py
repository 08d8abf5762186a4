"""Taking the course's widgets out of a saved notebook, in which they could only show an error."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
OURS = "powerinv_sym"  # The key in an output's metadata that marks its widget as the course's.


def drop_widgets(notebook: Any) -> None:
    """Remove the course's widgets from a saved notebook. Pictures and a reader's widgets stay."""
    for cell in notebook.get("cells", []):
        for output in list(cell.get("outputs", [])):
            if OURS in output.get("metadata", {}):
                cell["outputs"].remove(output)
            # A notebook saved under the first release has widget and picture in one output.
            elif "".join(output.get("data", {}).get("text/plain", "")).startswith("<Figure: "):
                output["data"].pop(WIDGET_VIEW, None)
