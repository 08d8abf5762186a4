// The tools, and the plain boxes of the exercises. What is typed in them is only ever text.
const forms = (() => {
  const found = new Map();

  const propertyOf = (field) => (field.type === "checkbox" ? "checked" : "value");

  // The solver shows the fields of the chosen model. The others keep their text, but are not sent.
  function showModel(form) {
    for (const part of form.querySelectorAll("[data-models]")) {
      part.hidden = !part.dataset.models.split(" ").includes(form.elements.model.value);
      for (const field of part.querySelectorAll("[name]")) field.disabled = part.hidden;
    }
  }

  // A record with no choice of model may have a tick for one, or else text in the fields of one.
  function impliedModel(form) {
    const isFilled = (name) => kept.typed.get(`solve:${name}`)?.text;
    const used = [...form.querySelectorAll("[data-models]")].filter((part) => isFilled(part.querySelector("[name]").name));
    const models = [...form.elements.model.options].map((option) => option.value);
    const takesAll = (model) => used.every((part) => part.dataset.models.includes(model));
    return models.find(isFilled) ?? models.find(takesAll) ?? models[0];
  }

  // A field is kept as it is typed. This gives a function that puts back what is kept.
  function keep(form, prefix) {
    const fields = [...form.querySelectorAll("[name]")];
    const blank = new Map(fields.map((field) => [field, field[field.type === "checkbox" ? "defaultChecked" : "defaultValue"]]));
    form.addEventListener("input", ({ target }) => {
      kept.typed.set(`${prefix}:${target.name}`, { text: target[propertyOf(target)] });
      showModel(form);
    });
    return () => {
      for (const field of fields) {
        const text = kept.typed.get(`${prefix}:${field.name}`)?.text ?? blank.get(field) ?? impliedModel(form);
        if (field[propertyOf(field)] !== text) field[propertyOf(field)] = text;
      }
      showModel(form);
    };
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
    const readStore = keep(form, id ?? tool);
    readStore();
    const replies = new Replies(form, form.querySelector(".reply"), () => JSON.stringify(fields()));
    const update = () => {
      readStore();
      replies.refresh();
    };
    kept.watch(update);
    form.addEventListener("reset", (event) => {
      event.preventDefault();
      const before = Object.entries(kept.typed.all()).filter(([name]) => name.startsWith(`${tool}:`));
      for (const [name] of before) kept.typed.set(name, undefined);
      update();
      const undo = () => {
        for (const [name, entry] of before) kept.typed.set(name, kept.typed.get(name) ?? entry);
        update();
        strip.hide("undo");
      };
      if (before.length) strip.show("undo", "The form no longer has your values.", button("Undo", undo));
    });
    form.hidden = false;
    form.addEventListener("keydown", submitOnEnter);
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const request = { tool, id, ...fields() };
      replies.show({ text: "Working …" });
      const reply = await replies.awaiting(() => python.ask(request));
      if (!id) replies.area.scrollIntoView({ block: "nearest", behavior: "instant" });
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
