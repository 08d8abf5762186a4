// Asking Python. It starts in a worker when it is first needed, so reading never waits for it.
const python = (() => {
  const workerAddress = new URL("worker.js", document.currentScript.src);
  let worker = null;
  let queue = Promise.resolve();

  function stop() {
    worker?.terminate();
    worker = null;
  }

  // The clock starts when Python takes the request up, so a slow connection does not count.
  function send(request, seconds, onProgress) {
    return new Promise((resolve, reject) => {
      let timer;
      const fail = (reason) => {
        clearTimeout(timer);
        stop();
        reject(new Error(reason));
      };
      if (location.protocol === "file:") {
        return fail("Python cannot load from a page that was opened as a file. Serve the book.");
      }
      worker ??= new Worker(workerAddress, { type: "module" });
      worker.onerror = () => fail("Python could not be loaded. Check the connection, and try again.");
      worker.onmessage = ({ data }) => {
        if (data.progress) onProgress(data.progress);
        if (data.started) {
          const reason = `That was stopped after ${seconds} seconds. Is there an endless loop?`;
          timer = setTimeout(() => fail(reason), 1000 * seconds);
        }
        if (data.failure) fail(data.failure);
        if (data.reply) {
          clearTimeout(timer);
          resolve(data.reply);
        }
      };
      worker.postMessage(request);
    });
  }

  // One request at a time.
  function ask(request, seconds = 90, onProgress = () => {}) {
    const answer = queue.then(() => send(request, seconds, onProgress));
    queue = answer.catch(() => {});
    return answer;
  }

  return { ask };
})();
