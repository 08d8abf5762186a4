// Showing Python's replies. A reply always belongs to the input above it, or says that it does not.
const Replies = (() => {
  const WIDEST_CHART = 680;
  const OUT_OF_DATE = "The input has changed, so this result is out of date.";

  function sheet({ title, header, rows }) {
    const row = (name, cells) => element("tr", {}, ...cells.map((cell) => element(name, {}, cell)));
    const table = element("table", {}, element("caption", {}, title));
    if (header.length) table.createTHead().append(row("th", header));
    table.createTBody().append(...rows.map((cells) => row("td", cells)));
    return element("div", { className: "sheet" }, table);
  }

  function formulaLine([label, tex, remark]) {
    const line = element("p", {}, `${label}: `);
    if (tex) line.append(element("span", { className: "math" }, `\\(\\displaystyle ${tex}\\)`));
    if (remark) line.append(" ", element("i", {}, remark));
    return line;
  }

  // Only `html` is markup. It is a cell's output, in which Python has escaped the reader's text.
  function partsOf({ html, text, curve, tables = [], formulas = [] }, width) {
    if (html !== undefined) return [...element("template", { innerHTML: html }).content.childNodes];
    const chart = curve ? [stockChart(curve, Math.min(width, WIDEST_CHART))] : [];
    return [element("p", {}, text), ...chart, ...tables.map(sheet), ...formulas.map(formulaLine)];
  }

  async function typeset(area) {
    for (const paragraph of area.querySelectorAll("p:has(> .math)")) {
      const isFormula = (part) => part.matches?.(".math") || !part.textContent.trim();
      if ([...paragraph.childNodes].every(isFormula)) paragraph.className = "flowing";
    }
    await window.MathJax?.startup?.promise;
    await window.MathJax?.typesetPromise?.([...area.querySelectorAll(".math")]);
    dispatchEvent(new Event("contentchange"));
  }

  // The replies in `area`, to what `input()` gives. `part` holds both, and carries their state.
  return class {
    #latest = 0;
    #reply = null;
    #answers;

    constructor(part, area, input) {
      Object.assign(this, { part, area, input, stored: [...area.children] });
      this.#answers = input();
      this.note = element("p", { className: "out-of-date", hidden: true }, OUT_OF_DATE);
      area.before(this.note);
      area.classList.add("mathjax_ignore");
      part.addEventListener("input", () => this.refresh());
    }

    // With no reply, or one that says the same, the output that the book came with is shown.
    show(reply, answers = this.input()) {
      [this.#reply, this.#answers] = [reply, answers];
      window.MathJax?.typesetClear?.([this.area]);
      if (!reply || String(reply.checksum) === this.part.dataset.checksum) {
        this.area.replaceChildren(...this.stored);
      } else {
        this.area.replaceChildren(...partsOf(reply, this.part.clientWidth));
        // An exercise's box has its own hints, which stay open.
        if (this.part.closest("[data-exercise]")) this.area.querySelector(":scope > details")?.remove();
        typeset(this.area);
      }
      this.refresh();
    }

    refresh() {
      const isCurrent = this.#answers === this.input();
      // Not even greyed out may a ✓ stand under other text.
      this.area.hidden = !isCurrent && this.#reply?.right === true;
      this.note.hidden = isCurrent || this.area.hidden || !this.area.textContent.trim();
      this.area.classList.toggle("old", !isCurrent);
      this.part.dataset.right = (isCurrent ? this.#reply?.right : null) ?? "";
      this.part.dispatchEvent(new Event("verdict", { bubbles: true }));
    }

    // Show what `work` gives, unless the reader has asked again meanwhile.
    async awaiting(work) {
      const [mine, answers] = [++this.#latest, this.input()];
      this.part.ariaBusy = "true";
      this.area.ariaLive = "polite";
      this.part.dispatchEvent(new Event("verdict", { bubbles: true }));
      if (this.#reply || answers !== this.#answers) this.show({ text: "Working …" });
      const reply = await work().catch((error) => ({ text: error.message, error: "Stopped" }));
      if (mine === this.#latest) {
        this.part.ariaBusy = "false";
        this.show(reply, answers);
      }
      return reply;
    }

    // Go back to the stored output, which belongs to this input.
    forget(input) {
      this.#latest += 1;
      this.part.ariaBusy = null;
      this.show(null, input);
    }
  };
})();
