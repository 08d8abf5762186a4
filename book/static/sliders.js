// Each slider chooses among pictures that were drawn when the book was built.
(() => {
  const root = new URL("../_frames/", document.currentScript.src);

  for (const figure of document.querySelectorAll("[data-frames]")) {
    const { folder, sliders, frames, alt } = JSON.parse(figure.dataset.frames);
    const picture = figure.querySelector("img");
    const panel = element("div", { className: "sliders" });
    const notice = figure.querySelector(".why-not");
    const chosen = sliders.map(({ start }) => start); // Where the reader has left each slider.
    const inputs = sliders.map(({ label, stops, start }, index) => {
      const input = element("input", { type: "range", min: 0, max: stops.length - 1, value: start, autocomplete: "off" });
      input.addEventListener("input", () => moved(index));
      panel.append(element("label", {}, label, input, element("span")));
      return input;
    });

    // A slider's end may depend on another, as m cannot pass k.
    function setSliders([place, , ends]) {
      inputs.forEach((input, index) => {
        input.max = ends[index];
        input.value = place[index];
        input.ariaValueText = input.nextSibling.textContent = sliders[index].stops[place[index]];
      });
    }

    // Not every mix of the sliders was drawn. The one that moved is obeyed, and the rest give way
    // for as long as they must.
    function nearest(index, asked) {
      const cost = ([place]) => {
        const gaps = place.map((at, other) => Math.abs(at - asked[other]));
        return gaps.reduce((sum, gap) => sum + (gap && 100 + gap), 0); // As few as possible move.
      };
      return frames
        .filter(([place]) => place[index] === asked[index])
        .reduce((best, frame) => (cost(frame) < cost(best) ? frame : best));
    }

    function announce() {
      const forced = [...inputs.keys()].filter((index) => inputs[index].valueAsNumber !== chosen[index]);
      const moves = forced.map((index) => `${sliders[index].label} to ${inputs[index].ariaValueText}`);
      notice.textContent = moves.length ? `To reach a setting that was drawn, the page moved ${moves.join(" and ")}.` : "";
    }

    function moved(index) {
      chosen[index] = inputs[index].valueAsNumber;
      const frame = nearest(index, chosen);
      const [place, caption] = frame;
      setSliders(frame);
      announce();
      const address = new URL(`${folder}/frame-${place.join("-")}`, root);
      figure.querySelector("source").srcset = `${address}-narrow.png`;
      picture.src = `${address}.png`;
      picture.alt = `${alt} ${caption}`;
      showState("Loading …");
    }

    function showState(words) {
      figure.ariaBusy = words === "Loading …";
      sign.textContent = words;
    }

    const sign = element("p", { className: "loading" });
    picture.addEventListener("load", () => picture.complete && showState(""));
    picture.addEventListener("error", () => showState("That picture could not be loaded."));
    notice.role = "status";
    setSliders(frames.find(([place]) => place.every((at, index) => at === sliders[index].start)));
    announce();
    figure.querySelector(".picture").append(sign);
    figure.prepend(panel);
    figure.append(notice);
  }
})();
