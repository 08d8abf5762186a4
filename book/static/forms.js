// The tools, and the plain boxes of the exercises. What is typed in them is only ever text.
const forms = (() => {
  const found = new Map();

  // A field is kept as it is typed, and put back when the page is opened again.
  function keep(field, name) {
    const property = field.type === "checkbox" ? "checked" : "value";
    const before = kept.typed.get(name);
    if (before) field[property] = before.text;
    field.addEventListener("input", () => kept.typed.set(name, { text: field[property] }));
  }

  function submitOnEnter(event) {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || event.shiftKey)) return;
    event.preventDefault();
    event.currentTarget.requestSubmit();
  }

  for (const form of document.querySelectorAll(".box form")) {
    const box = form.closest(".box");
    const { exercise: id, tool = "mark" } = box.dataset;
    const fields = () => Object.fromEntries(new FormData(form));
    for (const field of form.querySelectorAll("[name]")) keep(field, `${id ?? tool}:${field.name}`);
    const replies = new Replies(form, form.querySelector(".reply"), () => JSON.stringify(fields()));
    form.hidden = false;
    form.addEventListener("keydown", submitOnEnter);
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const request = { tool, id, ...fields() };
      replies.show({ text: "Working …" });
      const reply = await replies.awaiting(() => python.ask(request));
      form.dispatchEvent(new CustomEvent("replied", { bubbles: true, detail: { reply, text: request.answer } }));
    });
    found.set(box, replies);
  }

  for (const box of document.querySelectorAll(".box:has(form, [data-cell])")) {
    box.querySelector(".why-not").remove();
    // A box looks right only if everything that is typed in it is right.
    box.addEventListener("verdict", () => {
      const isUsed = (part) => part.matches(".changed") || part.elements?.answer?.value.trim() || box.dataset.tool;
      const parts = [...box.querySelectorAll("form, [data-cell]")];
      const verdicts = new Set(parts.filter(isUsed).map((part) => part.dataset.right ?? ""));
      box.dataset.right = verdicts.size === 1 ? [...verdicts][0] : "";
      box.ariaBusy = parts.some((part) => part.ariaBusy === "true");
    });
  }

  return { repliesIn: (box) => found.get(box) };
})();
