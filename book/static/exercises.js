// Which exercises the reader has solved, and with what answer.
(() => {
  const boxes = [...document.querySelectorAll("[data-exercise]:has([data-cell])")];
  const entryOf = (box) => kept.progress.get(box.dataset.exercise) ?? {};
  const cellIn = (box) => cells.of(box.querySelector("[data-cell]"));

  function update(id, changes) {
    kept.progress.set(id, { ...kept.progress.get(id), ...changes });
  }

  function showProgress() {
    const solved = boxes.filter((box) => entryOf(box).solved);
    for (const line of progressLines) {
      line.textContent = `You have solved ${solved.length} of this chapter's ${boxes.length} exercises.`;
    }
  }

  // Whenever the box does not show the right answer, this line does.
  function showEarlier(box) {
    const { solved, right } = entryOf(box);
    const line = box.querySelector(".earlier");
    line.hidden = !solved || box.dataset.right === "true";
    line.replaceChildren(`You have solved this one before${right ? ", with:" : "."}`);
    if (right) line.append(element("pre", {}, right.text));
  }

  // Release 0.2.0 kept the last answer, right or wrong, and its code had no call of `exercise`.
  function takeOverOldAnswer(box) {
    const { exercise: id, kind } = box.dataset;
    const [{ answer, isTakenOver }, cell, field] = [entryOf(box), cellIn(box), box.querySelector("input")];
    if (typeof answer !== "string" || isTakenOver) return;
    if (field && !(kind === "code" && /\n|^\s*answer\s*=/.test(answer))) {
      field.value = answer;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    } else {
      const code = kind === "working" ? `answer = r"""\n${answer.replaceAll('"""', "'''")}\n"""` : answer;
      cell.write(`${code}\n${cell.markingCall}`);
    }
    update(id, { isTakenOver: true });
  }

  function onReply({ target, detail: { reply, text } }) {
    for (const [id, solved] of Object.entries(reply.progress ?? {})) {
      const entry = kept.progress.get(id);
      if (!entry || (solved && !entry.solved)) update(id, { solved });
    }
    const box = target.closest("[data-exercise]");
    if (box && reply.right && entryOf(box).solved) {
      update(box.dataset.exercise, { right: { text, isCode: target.matches(".cell") } });
    }
    showAll();
  }

  function showAll() {
    boxes.forEach(showEarlier);
    showProgress();
  }

  const progressLines = document.querySelectorAll("[data-progress]");
  for (const box of boxes) {
    const [cell, field] = [cellIn(box), box.querySelector("input")];
    const lead = `${field ? "Or answer" : "Answer"} in Python, with the chapter's variables. Run marks it.`;
    cell.part.before(element("p", { className: "aside" }, lead));
    cell.part.after(element("div", { className: "earlier" }));
    box.addEventListener("verdict", () => showEarlier(box));
    takeOverOldAnswer(box);
    const { right } = entryOf(box);
    if (right && right.text === (right.isCode ? cell.source : field?.value)) {
      const replies = right.isCode ? cell.replies : forms.repliesIn(box);
      replies.show({ right: true, text: "✓ You have solved this one before." });
    }
    showEarlier(box);
  }
  document.addEventListener("replied", onReply);
  kept.watch(showAll);
  showProgress();
})();
