// The page's side of the engine. Package engine, in Go, defines the requests and replies.

/**
 * @typedef {Partial<import("./state.js").State> & {ask: string, name?: string, file?: string, record?: number}} Request
 * @typedef {{line: number, column: number, message: string, error?: boolean}} Problem
 * @typedef {{line: number, test: string, status: string, detail?: string}} Test
 * @typedef {{step: number, rule: string, term: string, next: number, chosen?: boolean, diagram?: string}} Step
 * @typedef {{strategy: string, max_nodes?: number, outcome: string, message?: string, b: number,
 *   transitions: number, peak_nodes: number, peak_token: number}} Cost
 * @typedef {{name: string, text: string}} Definition
 *
 * @typedef {object} Reply
 * @property {string} [error]
 * @property {boolean} [limit] the error is a limit, and no fault in the program
 * @property {string} [hint] in place of an error, if the source has no term yet
 * @property {boolean} [interim] the real reply is still to come
 * @property {string[]} [stated]
 * @property {{step: number, record: number}} [cut]
 * @property {string[]} [notes]
 * @property {Problem[]} [problems]
 * @property {Definition[]} [names]
 * @property {string} [output]
 * @property {boolean} [pretty]
 * @property {Test[]} [tests]
 * @property {Step[]} [steps]
 * @property {boolean} [more]
 * @property {string} [page]
 * @property {Cost[]} [costs]
 * @property {string} [plot]
 * @property {{source: string, input: string, binary: boolean, noTerm: boolean}} [opened]
 *
 * @typedef {{request: Request, resolve: (reply: Reply | null) => void, interim?: (reply: Reply) => void}} Job
 */

// Times in milliseconds.
const GRACE = 100; // for a job that is no longer wanted to end by itself, which spares a restart
const PATIENCE = 30_000; // far beyond the engine's own limits

/** @type {Promise<WebAssembly.Module> | undefined} */
let loading;

/** loadEngine fetches the engine once for all workers. If that fails, the next call tries again. */
export function loadEngine() {
  if (!loading) {
    loading = fetchEngine();
    loading.catch(() => (loading = undefined));
  }
  return loading;
}

async function fetchEngine() {
  if (location.protocol === "file:") throw new Error("a browser runs it only from a web server, and not from a file");
  const response = await fetch("engine.wasm");
  if (!response.ok) throw new Error(`the server answered ${response.status} for engine.wasm`);
  // Not every file server knows WebAssembly's media type.
  return WebAssembly.compileStreaming(new Response(response.body, { headers: { "Content-Type": "application/wasm" } }));
}

/** An Engine is a worker that answers the latest request. It is replaced when it must be interrupted. */
export class Engine {
  /** @type {Worker | undefined} */ #worker;
  /** @type {Job | undefined} */ #running;
  /** @type {Job | undefined} */ #waiting;
  #ready = false;
  #timer = 0;

  /**
   * ask gives null if a later request, or cancel, comes before the reply.
   * @param {Request} request
   * @param {(reply: Reply) => void} [interim] is given what has been found so far
   * @returns {Promise<Reply | null>}
   */
  ask(request, interim) {
    this.cancel();
    return new Promise(resolve => {
      this.#waiting = { request, resolve, interim };
      this.#advance();
    });
  }

  cancel() {
    this.#waiting?.resolve(null);
    this.#waiting = undefined;
    if (!this.#running) return;
    this.#running.resolve(null);
    this.#running.interim = undefined;
    const job = this.#running;
    setTimeout(() => this.#running === job && this.#fail({}), GRACE);
  }

  /** close ends the worker, which otherwise waits for the next request. */
  close() {
    this.#fail({});
  }

  #advance() {
    if (!this.#waiting || this.#running) return;
    if (!this.#worker) return this.#start();
    if (!this.#ready) return;
    [this.#running, this.#waiting] = [this.#waiting, undefined];
    this.#worker.postMessage(JSON.stringify(this.#running.request));
    if (this.#running.request.record) return; // the user has chosen to wait
    this.#timer = setTimeout(() => this.#fail({ error: "the run took too long, and was stopped", limit: true }), PATIENCE);
  }

  #start() {
    /** @param {unknown} cause */
    const cannotStart = cause => this.#fail({ error: `the engine cannot start: ${cause instanceof Error ? cause.message : cause}. Run tries again.` });
    loadEngine().then(module => {
      if (this.#worker) return;
      const worker = (this.#worker = new Worker("worker.js"));
      worker.onmessage = ({ data }) => {
        const reply = JSON.parse(data);
        if (reply?.overflow && !this.#ready) return cannotStart("the browser has too little memory");
        if (reply?.overflow) return this.#fail({ error: "the term is nested too deeply for the browser's stack", limit: true });
        if (reply?.interim) return this.#running?.interim?.(reply);
        this.#ready = true;
        this.#finish(reply);
      };
      worker.onerror = event => {
        event.preventDefault();
        if (!this.#ready) cannotStart(event.message ?? "worker.js did not load");
        else this.#fail({ error: `the engine stopped: ${event.message}` });
      };
      worker.postMessage(module);
    }).catch(cannotStart);
  }

  /** @param {Reply} reply */
  #finish(reply) {
    clearTimeout(this.#timer);
    this.#running?.resolve(reply);
    this.#running = undefined;
    this.#advance();
  }

  /**
   * fail ends the worker, and gives a reply to the job that it was working on or starting for.
   * @param {Reply} reply
   */
  #fail(reply) {
    if (!this.#ready) [this.#running, this.#waiting] = [this.#waiting, undefined];
    if (this.#worker) this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#ready = false;
    this.#finish(reply);
  }
}
