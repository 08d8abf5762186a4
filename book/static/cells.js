// A chapter's cells. They share one Python, and those above a cell run before it does.
const cells = (() => {
  const byPart = new WeakMap();
  const inOrder = () => [...document.querySelectorAll("article .cell")].map((part) => byPart.get(part));
  const below = (cell) => inOrder().slice(inOrder().indexOf(cell) + 1);
  const GAP = 1e6; // Between the orders of the reader's cells, so that more can go between them.
  const LEFT_OUT = "This cell was stopped. It is left out until you run it or change it.";

  function progress() {
    return Object.fromEntries(Object.entries(kept.progress.all()).map(([id, entry]) => [id, Boolean(entry?.solved)]));
  }

  // One that needs a library which the page lacks. It still sets what variables it can.
  class StoredCell {
    constructor(part) {
      this.part = part;
      this.original = part.querySelector(".cell_input pre").textContent.trimEnd();
      this.buttons = element("div", { className: "buttons" }, button("+ Cell", () => addAfter(this).field.focus()));
      this.buttons.firstChild.ariaLabel = "Add a cell below";
      part.querySelector(".cell_input").after(this.buttons);
      byPart.set(part, this);
    }

    get source() {
      return this.original;
    }

    hasRunIn(life) {
      return this.last?.life === life && this.last.source === this.source;
    }

    async send(source, ask, life, doing) {
      const reply = await ask({ tool: "run", source, progress: progress() }, doing);
      markAsNotRun(below(this));
      this.last = { life, source };
      return reply;
    }

    async runOnTheWay(ask, life, doing) {
      await this.send(this.source, ask, life, doing);
    }
  }

  class LiveCell extends StoredCell {
    constructor(part) {
      super(part);
      this.name = part.dataset.cell;
      this.field = element("textarea", { value: this.original, rows: 1, spellcheck: false, autocapitalize: "off" });
      this.field.setAttribute("autocorrect", "off");
      this.field.autocomplete = "off"; // Or after Back, the browser refills the fields by position.
      this.field.ariaLabel = "Python code. Shift+Enter runs it.";
      this.field.addEventListener("keydown", (event) => this.#onKey(event));
      this.field.addEventListener("input", () => this.#onInput());
      this.coloured = part.querySelector(".cell_input pre");
      this.mirror = element("pre", { className: "mirror", ariaHidden: true });
      this.coloured.ariaHidden = true;
      this.coloured.after(this.mirror, this.field);
      this.coloured.parentElement.classList.add("editor");
      this.resetButton = button(this.isOwn ? "Delete" : "Reset cell", () => reset([this], "The cell"));
      this.buttons.prepend(button("Run", () => this.run()));
      this.buttons.append(this.resetButton);
      const area = part.querySelector(".cell_output") ?? part.appendChild(element("div", { className: "cell_output" }));
      this.replies = new Replies(part, area, () => this.source);
      this.readStore();
    }

    readStore() {
      const text = kept.typed.get(this.name)?.text ?? this.original;
      if (text !== this.source) {
        this.field.value = text;
        strip.hide("undo"); // It would put older text over this.
      }
      this.#showText();
    }

    get source() {
      return this.field.value;
    }

    get isOwn() {
      return this.part.matches(".own");
    }

    get isChanged() {
      return this.isOwn || this.source !== this.original;
    }

    // What an exercise's cell ends with.
    get markingCall() {
      return this.original.match(/^exercise\([^]*/m)?.[0];
    }

    write(text) {
      this.field.value = text;
      this.#onInput();
    }

    // The mirror gives the field its height. The colours are those of the original code.
    #showText() {
      this.mirror.textContent = `${this.source} `;
      this.part.classList.toggle("changed", this.isChanged);
      this.resetButton.hidden = !this.isChanged;
      this.replies.refresh();
    }

    #onInput() {
      this.wasStopped = false;
      strip.hide("undo");
      const entry = { text: this.source, after: this.part.dataset.after, order: this.order };
      kept.typed.set(this.name, this.isChanged ? entry : undefined);
      this.#showText();
    }

    // Tab leaves the field, as it does everywhere. A new line keeps the last one's indent.
    #onKey(event) {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      if (event.shiftKey || event.ctrlKey || event.metaKey) return this.run();
      const line = this.source.slice(0, this.field.selectionStart).split("\n").at(-1);
      const indent = line.match(/^ */)[0] + (line.trimEnd().endsWith(":") ? "    " : "");
      document.execCommand("insertText", false, `\n${indent}`); // The only way that Ctrl+Z can undo.
    }

    async send(source, ask, life, doing) {
      // Python loads first, so that to stop it meanwhile is not held against this cell.
      life.hasLoaded ||= await ask({ tool: "run", source: "" }, doing);
      // An answer that this cell no longer sets must not be marked again.
      const setsAnswer = /\banswer\s*=(?!=)/.test(source);
      if (this.hasSetAnswer && !setsAnswer) await ask({ tool: "run", source: 'globals().pop("answer", 0);' }, doing);
      this.hasSetAnswer = setsAnswer;
      try {
        const reply = await super.send(source, ask, life, doing);
        this.last.hasFailed = Boolean(reply.error);
        this.part.dispatchEvent(new CustomEvent("replied", { bubbles: true, detail: { reply, text: source } }));
        return reply;
      } catch (error) {
        // It may be an endless loop, which must not stop every cell below it.
        this.wasStopped = this.isChanged && source === this.source;
        throw error;
      }
    }

    async runOnTheWay(ask, life, doing) {
      if (this.wasStopped) {
        this.last = { life, source: this.source };
        return this.replies.show({ text: LEFT_OUT });
      }
      const work = () => this.send(this.source, ask, life, doing);
      // One that the reader has asked for is waiting for its own turn, and will show that reply.
      await (this.part.ariaBusy === "true" ? work() : this.replies.awaiting(work));
      if (life.ending) throw new Error(life.ending);
    }

    run() {
      const source = this.source;
      const work = async (ask, life) => {
        const above = inOrder().slice(0, inOrder().indexOf(this));
        await runOnce(above, ask, life, "Running the cells above");
        this.wasStopped = false;
        const reply = await this.send(source, ask, life, "Running this cell");
        if (!this.replies.stored.length) delete reply.checksum; // As in an exercise, whose prompt is left out.
        const mayBeTheCause = above.some((cell) => cell.last?.life === life && cell.last.hasFailed);
        if (reply.error && mayBeTheCause) reply.html += "<p>A cell above has also ended in an error.</p>";
        if (!reply.error && this.markingCall && !source.includes("exercise(")) {
          reply.html += element("p", {}, "To have it marked, end the cell with ", element("code", {}, this.markingCall)).outerHTML;
        }
        return reply;
      };
      return this.replies.awaiting(() => python.task(work));
    }
  }

  function markAsNotRun(chosen) {
    for (const cell of chosen) cell.last = undefined;
  }

  // From the first cell that has not run, since those below it may use its variables.
  async function runOnce(wanted, ask, life, doing) {
    const first = wanted.findIndex((cell) => !cell.hasRunIn(life));
    const waiting = first < 0 ? [] : wanted.slice(first);
    for (const [index, cell] of waiting.entries()) {
      await cell.runOnTheWay(ask, life, `${doing}: ${index + 1} of ${waiting.length}`);
    }
  }

  function runAll() {
    markAsNotRun(inOrder());
    // The cell that was running shows why it ended.
    return python.task((ask, life) => runOnce(inOrder(), ask, life, "Running the chapter")).catch(() => {});
  }

  // If its place is gone, it goes to the end. One with no order takes the time in its name.
  function ownCell(name, { after, order = Number(name.split("-")[1]) || 0 }) {
    const code = element("div", { className: "highlight" }, element("pre"));
    const part = element("div", { className: "cell own" }, element("div", { className: "cell_input" }, code));
    Object.assign(part.dataset, { cell: name, after: after ?? "" });
    const anchor = inOrder().find((cell) => placeOf(cell) === after && !cell.isOwn)?.part;
    let above = anchor?.closest(".box") ?? anchor ?? [...document.querySelectorAll("article section")].at(-1).lastElementChild;
    while (byPart.get(above.nextElementSibling)?.order <= order) above = above.nextElementSibling;
    above.after(part);
    return Object.assign(new LiveCell(part), { order });
  }

  function placeOf({ part }) {
    return part.dataset.after ?? part.dataset.cell ?? part.dataset.inJupyter;
  }

  function addAfter(cell) {
    const [next] = below(cell).filter((each) => each.isOwn && placeOf(each) === placeOf(cell));
    const low = cell.order ?? (next?.order ?? 0) - GAP;
    const order = (low + (next?.order ?? low + GAP)) / 2;
    const added = ownCell(`own-${Date.now()}-${inOrder().length}`, { after: placeOf(cell), order });
    added.write("");
    return added;
  }

  // Put back the book's code, and take away the reader's own cells. It can be undone.
  function reset(chosen, subject) {
    const before = chosen.filter((cell) => cell.isChanged).map((cell) => ({ cell, text: cell.source }));
    for (const cell of chosen) {
      markAsNotRun([cell, ...below(cell)]);
      cell.write(cell.original);
      cell.replies.forget(cell.original);
      if (!cell.isOwn) continue;
      kept.typed.set(cell.name, undefined);
      cell.part.remove();
    }
    if (!before.length) return;
    const undo = button("Undo", () => {
      for (const { cell, text } of before.filter(({ cell }) => !kept.typed.get(cell.name))) {
        (cell.isOwn ? ownCell(cell.name, { after: placeOf(cell), order: cell.order }) : cell).write(text);
      }
    });
    strip.show("undo", `${subject} no longer has your changes.`, undo);
    undo.focus();
  }

  function resetChapter() {
    python.stop("Stopped, because the chapter was reset.");
    reset(inOrder().filter((cell) => cell instanceof LiveCell && !cell.part.closest(".box")), "The chapter");
  }

  function readStore() {
    const entries = kept.typed.all();
    for (const cell of inOrder()) {
      if (cell.isOwn && !entries[cell.name]) cell.part.remove();
      else cell.readStore?.();
    }
    // A change to a cell that this edition no longer has becomes a cell of the reader's own.
    const names = new Set(inOrder().map((cell) => cell.name));
    for (const [name, entry] of Object.entries(entries)) {
      if (entry && !names.has(name) && !name.includes(":")) ownCell(name, entry);
    }
  }

  if (document.querySelector("[data-cell]")) {
    for (const part of document.querySelectorAll("[data-in-jupyter]")) new StoredCell(part);
    for (const part of document.querySelectorAll("[data-cell]")) new LiveCell(part);
    readStore();
    kept.watch(readStore);
  }

  return { inOrder, of: (part) => byPart.get(part), runAll, resetChapter };
})();
