// Sends a chosen file to the kernel in pieces. See file_button.py.
const PIECE = 1 << 20;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx",
    hidden: true,
  });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-upload",
    textContent: "Your log",
    onclick: () => input.click(),
  });
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    model.send({ name: file.name, size: file.size });
    try {
      for (let at = 0; at < file.size && file.size <= model.get("limit"); at += PIECE) {
        model.send({}, undefined, [await file.slice(at, at + PIECE).arrayBuffer()]);
      }
    } finally {
      model.send({ done: true });
      input.value = ""; // So that the same file can be chosen again.
    }
  };
  el.append(button, input);

  // The form's text fields keep every key from JupyterLab, so Ctrl+S is handed on past them.
  function passOnSave(event) {
    const { target, key, code, keyCode, ctrlKey, metaKey } = event;
    const isInForm = target.matches?.("input") && el.closest(".widget-vbox")?.contains(target);
    if (!isInForm || key !== "s" || !(ctrlKey || metaKey)) return;
    event.preventDefault();
    target.dispatchEvent(new Event("change", { bubbles: true }));
    el.dispatchEvent(new KeyboardEvent("keydown", { key, code, keyCode, ctrlKey, metaKey, bubbles: true }));
  }
  document.addEventListener("keydown", passOnSave, true);
  return () => document.removeEventListener("keydown", passOnSave, true);
}

export default { render };
