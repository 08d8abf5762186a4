// Asking Python. It starts in a worker when it is first needed, so reading never waits for it.
const python = (() => {
  const workerAddress = new URL("worker.js", document.currentScript.src);
  const stopButton = button("Stop", () => stop());
  const STOPPED = "Stopped. Python has lost its variables, and will run the cells above again.";
  let worker = null;
  let queue = Promise.resolve();
  let unfinished = 0;
  let abandon = () => {};
  let life = { ending: "" }; // One run of Python, from its start until it is stopped.

  // A busy worker hears nothing, so it can only be ended. Whatever was waiting ends with it.
  function stop(reason = document.querySelector("[data-cell]") ? STOPPED : "Stopped.") {
    worker?.terminate();
    worker = null;
    life.ending = reason;
    life = { ending: "" };
    abandon(new Error(reason));
  }

  function send(request, doing = "Working") {
    return new Promise((resolve, reject) => {
      const tell = (words) => strip.show("python", `${words} …`, stopButton);
      abandon = reject;
      if (location.protocol === "file:") {
        return stop("Python cannot load from a page that was opened as a file. Serve the book.");
      }
      tell(worker ? doing : "Loading Python");
      worker ??= new Worker(workerAddress, { type: "module" });
      worker.onerror = () => stop("Python could not be loaded. Check the connection, and try again.");
      worker.onmessage = ({ data }) => {
        if (data.loading) tell(data.loading);
        if (data.started) tell(doing);
        if (data.failure) stop(data.failure);
        if (data.reply) resolve(data.reply);
      };
      worker.postMessage(request);
    });
  }

  // One task at a time. `work` is given a function that sends a request, and Python's `life`.
  function task(work) {
    const mine = life;
    const ask = (...request) => (mine.ending ? Promise.reject(new Error(mine.ending)) : send(...request));
    unfinished += 1;
    const done = queue.then(() => work(ask, mine));
    queue = done.catch(() => {}).then(() => --unfinished || strip.hide("python"));
    return done;
  }

  return { task, stop, ask: (request) => task((ask) => ask(request)) };
})();
