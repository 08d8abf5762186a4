// What acts on a whole chapter: Run all, Reset, and the download with the reader's changes in it.
(() => {
  const heading = document.querySelector("[data-chapter]");
  if (!heading || !document.querySelector("[data-cell]")) return;
  const link = heading.querySelector("a[download]");

  // What is typed in a plain box becomes text in quotes. One pair, if it was pasted with them.
  function asCode(box, typed) {
    const text = typed.replace(/^\s*answer\s*=/, "").trim().replace(/^(["'])([^"']*)\1$/, "$2");
    return `answer = ${JSON.stringify(text)}\nexercise("${box.dataset.exercise}", answer)`;
  }

  // The code that a cell has in the download. An exercise may have several answers.
  function sourcesOf(cell) {
    const box = cell.part.closest("[data-exercise]");
    const sources = cell.isChanged ? [cell.source] : [];
    if (!box) return sources;
    const [typed, right] = [box.querySelector("input")?.value.trim(), kept.progress.get(box.dataset.exercise)?.right];
    if (typed) sources.push(asCode(box, typed));
    if (right) sources.push(right.isCode ? right.text : asCode(box, right.text));
    return [...new Set(sources)];
  }

  function withChanges(notebook) {
    const stored = notebook.cells.filter((cell) => cell.cell_type === "code");
    const unrun = (source) => ({ cell_type: "code", source, outputs: [], execution_count: null });
    const add = (place, source) => {
      const id = `added-${notebook.cells.length}`;
      notebook.cells.splice(place, 0, { ...unrun(source), id, metadata: {} });
    };
    let next = 0;
    for (const cell of cells.inOrder()) {
      const sources = sourcesOf(cell);
      if (!cell.isOwn) {
        const original = stored.shift();
        next = notebook.cells.indexOf(original) + 1;
        if (sources.length) Object.assign(original, unrun(sources.shift()));
      }
      for (const source of sources) add(next++, source);
    }
    return notebook;
  }

  async function download(event) {
    event.preventDefault();
    try {
      const notebook = withChanges(await (await fetch(link.href)).json());
      const file = new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" });
      element("a", { href: URL.createObjectURL(file), download: `${heading.dataset.chapter}.ipynb` }).click();
    } catch {
      const words = "The notebook could not be fetched. Your changes are still here.";
      strip.show("download", words, button("Close", () => strip.hide("download")));
    }
  }

  link.addEventListener("click", download);
  link.after(", with your changes");
  const help = "Change any cell, and press its Run or Shift+Enter. The cells above it run first. " +
    "Your work is kept in this browser. Safari can erase it after a week without a visit, so download the notebook to be safe.";
  const buttons = [button("Run all", cells.runAll), button("Reset", cells.resetChapter)];
  buttons[1].title = "Put back the book's code, and start Python again. Your answers to the exercises stay.";
  heading.before(element("p", { className: "aside buttons" }, element("span", {}, help), ...buttons));
})();
