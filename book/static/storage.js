// What is kept in the browser. Each record is {format: 1, [field]: {name: value, ...}}.
const kept = (() => {
  const FORMAT = 1;

  function record(key, field) {
    let unsaved = {}; // For a browser that keeps nothing, or a record of a later format.

    function stored() {
      try {
        return JSON.parse(localStorage.getItem(key));
      } catch {
        return null;
      }
    }

    function all() {
      const found = stored();
      return { ...(found?.format === FORMAT ? found[field] : {}), ...unsaved };
    }

    // It reads before it writes, so two open pages do not undo each other. `undefined` removes.
    function set(name, value) {
      unsaved = { ...unsaved, [name]: value };
      try {
        if (stored()?.format > FORMAT) throw new Error("a later edition wrote this record");
        localStorage.setItem(key, JSON.stringify({ format: FORMAT, [field]: all() }));
        unsaved = {};
      } catch {
        const words = "This browser is not keeping your work. Copy or download it before you leave.";
        strip.show("storage", words, button("Close", () => strip.hide("storage")));
      }
    }

    return { all, get: (name) => all()[name], set };
  }

  return {
    // Call `read` whenever the page may be behind the store: after Back, or when another tab writes.
    watch(read) {
      for (const event of ["pageshow", "storage"]) addEventListener(event, () => read());
    },
    // By exercise: {solved, right: {text, isCode}}. Release 0.2.0 wrote {solved, answer}.
    progress: record("powerinv-sym.progress", "exercises"),
    // By field or cell of this page: {text}. A reader's own cell also has the book's cell that it
    // is `after`, and its `order` among the reader's cells there.
    typed: record(`powerinv-sym.typed.${DOCUMENTATION_OPTIONS.pagename}`, "fields"),
  };
})();
