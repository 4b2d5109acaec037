// Python for the web site, in a worker. Messages are answered in order, and wait for it to start.

/** @param {string} address @param {string[]} codes */
async function startPython(address, codes) {
  const { loadPyodide } = await import(`${address}pyodide.mjs`);
  // If its WebAssembly does not arrive, Pyodide only logs a warning and waits for ever.
  const instantiate = WebAssembly.instantiateStreaming;
  const lost = new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...given) => {
      const instance = instantiate(...given);
      instance.catch(reject);
      return instance;
    };
  });
  const loaded = loadPyodide({ indexURL: address, packages: ["aa-helpers"] });
  const pyodide = await Promise.race([loaded, lost]);
  /** @param {number} figure @param {string} message @param {any} bytes */
  const send = (figure, message, bytes) => {
    const data = bytes.toJs().buffer;
    postMessage({ figure, message: JSON.parse(message), data }, { transfer: [data] });
  };
  const page = pyodide.pyimport("aa_helpers._figures.page").Page(JSON.stringify(codes), send);
  postMessage({ ready: true });
  return { pyodide, page };
}

/** @type {ReturnType<typeof startPython>} */
let python;

addEventListener("message", ({ data: { pyodide: address, codes, figure, message, data } }) => {
  python = address
    ? startPython(address, codes)
    : python.then(async (running) => {
        try {
          if (message.kind === "save") await running.pyodide.loadPackage("matplotlib");
          running.page.receive(figure, JSON.stringify(message), new Uint8Array(data));
        } catch (error) {
          console.error(error); // the reader has been told, and the other figures go on
        }
        return running;
      });
  python.catch((error) => postMessage({ failed: String(error.message).trim().split("\n").pop() }));
});
