// A phone hides its scroll bars, so whatever scrolls sideways says so, and takes the keyboard.
(() => {
  const SMALLEST = 0.72; // A formula shrinks to fit, but no further than this.
  const signs = new Map();

  function update() {
    for (const formula of document.querySelectorAll("div.math svg[width$='ex']")) {
      formula.style.minWidth = `${SMALLEST * parseFloat(formula.getAttribute("width"))}ex`;
    }
    for (const part of document.querySelectorAll("article :is(div, mjx-container, table)")) {
      const mayScroll = getComputedStyle(part).overflowX === "auto";
      const scrolls = mayScroll && part.scrollWidth > part.clientWidth + 2;
      if (scrolls && !signs.has(part)) {
        const sign = { className: "scroll-sign", textContent: "scroll sideways for the rest →" };
        signs.set(part, Object.assign(document.createElement("p"), sign));
        part.after(signs.get(part));
        part.tabIndex = 0;
      }
      if (signs.has(part)) signs.get(part).hidden = !scrolls;
    }
  }

  addEventListener("resize", update);
  addEventListener("contentchange", update);
  addEventListener("toggle", update, true); // A fold has opened.
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(update));
})();
