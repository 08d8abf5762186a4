// Runs powerinv_sym.course.web under Pyodide. Everything comes from this site.
const folder = new URL("../_python/", import.meta.url).href;
let respond = null;

async function load() {
  const step = (number, doing) => postMessage({ loading: `${doing} (step ${number} of 3)` });
  step(1, "Loading Python, about 21 MB, just this once");
  const { loadPyodide } = await import(`${folder}pyodide.js`);
  // Pyodide would look for this one under the name .mjs.
  const { default: createPyodideModule } = await import(`${folder}pyodide.asm.js`);
  // Pyodide waits for ever if one of these is missing.
  for (const name of ["pyodide.asm.wasm", "python_stdlib.zip"]) await download(name, "HEAD");
  const settings = { indexURL: folder, packageBaseUrl: folder, createPyodideModule, stdin: () => null };
  const [pyodide, packages] = await Promise.all([loadPyodide(settings), download("packages.zip")]);
  step(2, "Loading sympy");
  pyodide.unpackArchive(packages, "zip");
  // Importing sympy makes many objects and hardly any garbage, so collect less often.
  pyodide.runPython("import gc; gc.set_threshold(200_000); import sympy");
  step(3, "Starting the course");
  return pyodide.pyimport("powerinv_sym.course.web").respond;
}

async function download(name, method = "GET") {
  const response = await fetch(folder + name, { method });
  if (!response.ok) throw new Error(`${name} is missing`);
  return response.arrayBuffer();
}

onmessage = async ({ data }) => {
  try {
    respond ??= await load();
  } catch (error) {
    const cause = error.message.trim().split("\n").at(-1);
    return postMessage({ failure: `Python could not be loaded (${cause}). Try again.` });
  }
  postMessage({ started: true });
  try {
    postMessage({ reply: JSON.parse(respond(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ failure: `Python stopped: ${error.message.trim().split("\n").at(-1)}` });
  }
};
