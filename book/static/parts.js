// Making the page's elements. A string among the children is only ever text.
function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function button(words, onclick) {
  // A cell that lost the focus would shrink on a phone, and move the button from under the finger.
  const onmousedown = (event) => event.preventDefault();
  return element("button", { type: "button", onclick, onmousedown }, words);
}

// The strip at the foot of the screen. Each message has a line in it, and perhaps a button.
const strip = (() => {
  const lines = new Map();
  const holder = document.body.appendChild(element("div", { className: "strip", role: "status" }));

  function show(name, words, action) {
    if (!lines.has(name)) lines.set(name, holder.appendChild(element("p", {}, element("span"))));
    const [text, before] = lines.get(name).children;
    text.textContent = words;
    if (before === action) return; // Or the button would lose the keyboard.
    before?.remove();
    if (action) text.after(action);
  }

  function hide(name) {
    lines.get(name)?.remove();
    lines.delete(name);
  }

  return { show, hide };
})();
