// Mending the theme: its search results, and its drawers on a phone.
(() => {
  // A link to a part of the same page would leave the drawer over it.
  for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    drawer.addEventListener("click", ({ target }) => target.closest("a[href]") && drawer.close());
  }

  if (typeof Search === "undefined") return;
  const { htmlToText, performObjectSearch } = Search;
  const NOT_TEXT = ".math, .aside, .why-not, .onlyprint, .cell_input, .box, .number";

  // An excerpt is plain text. It keeps a formula only if that reads the same on one line.
  Search.htmlToText = (markup, anchor) => {
    const page = new DOMParser().parseFromString(markup, "text/html");
    page.querySelector("[role=main]").replaceChildren(page.querySelector("article")); // Without the menus.
    for (const formula of page.querySelectorAll("math")) {
      const isFlat = !formula.querySelector("mfrac, msqrt, mroot, msup, msubsup, mover, munderover, mtable");
      formula.parentElement.replaceWith(isFlat ? formula.textContent.replace(/[=<>≤≥+−]/g, " $& ") : "…");
    }
    for (const part of page.querySelectorAll(NOT_TEXT)) part.remove();
    for (const block of page.querySelectorAll("h1, h2, h3, p, td, th, dt")) block.append(" ");
    return htmlToText(page.documentElement.outerHTML, anchor);
  };

  // The module that defines a class is private, so it is neither shown nor searched.
  Search.performObjectSearch = (word, words) =>
    performObjectSearch(word, words)
      .map(([page, name, ...rest]) => [page, name.replace(/^([a-z_]+\.)+(?=\w)(?=[A-Z]|\w+$)/, ""), ...rest])
      .filter(([, name]) => name.toLowerCase().includes(word))
      .map((result) => result.with(4, result[4] - 12)); // Below a chapter or a section of that name.
})();
