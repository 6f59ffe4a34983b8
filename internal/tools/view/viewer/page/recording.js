// The run as the machine recorded it; recording.go describes the format.

const SCENES_PER_CHECKPOINT = 32;

class Recording {
  static async load(base64) {
    const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
    const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Recording(await new Response(json).json());
  }

  constructor(data) {
    Object.assign(this, data);
    this.last = this.frames.length - 1;
    this.linkStacks();

    this.checkpoints = [];
    const items = new Map();
    this.scenes.forEach((scene, i) => {
      change(items, scene);
      if (i % SCENES_PER_CHECKPOINT === 0) this.checkpoints.push(new Map(items));
    });
  }

  // Each frame's stacks become linked lists, which share their tails with the frame before.
  linkStacks() {
    const tops = this.stacks.map(() => null);
    for (const frame of this.frames) {
      frame.tops = frame.stacks.map(([depth, ...pushed], i) => {
        while (tops[i] && tops[i].depth > depth) tops[i] = tops[i].below;
        for (const entry of pushed) tops[i] = { ...this.entries[entry], depth: ++depth, below: tops[i] };
        return tops[i];
      });
    }
  }

  // items returns what a scene draws, by id. An item that has not changed is the same object.
  items(scene) {
    const checkpoint = Math.floor(scene / SCENES_PER_CHECKPOINT);
    let at = checkpoint * SCENES_PER_CHECKPOINT, from = this.checkpoints[checkpoint];
    if (this.latest && this.latest.scene > at && this.latest.scene <= scene) ({ scene: at, items: from } = this.latest);
    const items = new Map(from);
    while (at < scene) change(items, this.scenes[++at]);
    this.latest = { scene, items };
    return items;
  }

  /**
   * Returns a frame's address. Reading a normal form takes no transition, so several frames may
   * have one step number. Those after the first are 51.1, 51.2 and so on.
   * @param {number} index
   * @returns {string}
   */
  address(index) {
    const { step } = this.frames[index];
    let first = index;
    while (this.frames[first - 1]?.step === step) first--;
    return first === index ? `${step}` : `${step}.${index - first}`;
  }

  /**
   * Returns the index of the frame at an address, or else of the nearest one.
   * @param {string} address
   * @returns {number}
   */
  frameAt(address) {
    const [, step = 0, later = 0] = /^(\d+)(?:\.(\d+))?$/.exec(address) ?? [];
    const first = this.frames.findIndex(frame => frame.step >= Number(step));
    if (first < 0) return this.last;
    return Math.min(first + Number(later), this.frames.findLastIndex(frame => frame.step === this.frames[first].step));
  }

  /**
   * Returns the nearest frame in a direction that is wanted, or else the last in that direction.
   * @param {number} from
   * @param {1 | -1} direction
   * @param {(frame: {next: number, beta?: boolean}) => boolean | undefined} wanted
   * @returns {number}
   */
  seek(from, direction, wanted) {
    let i = from + direction;
    while (i > 0 && i < this.last && !wanted(this.frames[i])) i += direction;
    return i;
  }
}

function change(items, { gone = [], put = [], moves = [] }) {
  for (const id of gone) items.delete(id);
  for (const [id, look, ...at] of put) items.set(id, { look, at });
  for (const { by, gaps } of moves) {
    let id = 0;
    for (const gap of gaps) {
      const { look, at } = items.get(id += gap);
      items.set(id, { look, at: at.map((n, i) => n + by[i]) });
    }
  }
}
