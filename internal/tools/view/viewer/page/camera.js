// What part of the graph is on the screen. A view is [x, y, scale], with x and y at its centre.

const PADDING = 22;
const READABLE = 0.66; // the least scale at which the nodes' labels can be read
const FOLLOWING = 0.85;
const CLOSEST_FIT = 2.2;
const ZOOMS = [0.01, 6];

class Camera {
  // The modes: "auto" shows all that it legibly can, and the token; "fit" shows everything;
  // "zoomed" follows the token at the user's scale; and "free" stays where it was dragged.
  constructor(recording, stage) {
    this.recording = recording;
    this.stage = stage;
    this.mode = "auto";
    this.map = new Minimap(this);
    this.wholeRun = recording.scenes.map(scene => scene.bounds).reduce(
      (all, bounds) => all.map((n, i) => (i < 2 ? Math.min : Math.max)(n, bounds[i])));
    this.measure();
    this.listen();
  }

  measure() { this.size = [$("stage").clientWidth, $("stage").clientHeight].map(n => Math.max(n, 3 * PADDING)); }

  get bounds() { return this.recording.scenes[this.stage.frame.scene].bounds; }

  fitted([left, top, right, bottom]) {
    const [width, height] = this.size;
    const scale = Math.min((width - 2 * PADDING) / (right - left), (height - 2 * PADDING) / (bottom - top), CLOSEST_FIT);
    return [(left + right) / 2, (top + bottom) / 2, Math.max(scale, ZOOMS[0])];
  }

  shows([left, top, right, bottom], [x, y, scale] = this.view) {
    const [dx, dy] = this.size.map(n => n / 2 / scale);
    return left >= x - dx && right <= x + dx && top >= y - dy && bottom <= y + dy;
  }

  // wanted moves as seldom as it can: a still picture is easier to follow.
  wanted() {
    const fit = this.fitted(this.bounds);
    if (this.mode === "free") return this.view;
    if (this.mode === "fit") return fit;
    if (this.mode === "zoomed") return this.following(this.view);
    const whole = this.fitted(this.wholeRun);
    if (whole[2] >= 1.1) return whole;
    if (fit[2] < READABLE) return this.following(this.view?.[2] === FOLLOWING ? this.view : [...this.stage.tokenAt, FOLLOWING]);
    return this.view && this.shows(this.bounds) && this.view[2] > 0.7 * fit[2] ? this.view : fit;
  }

  // following centres the token if it is near the rim, shows all of a redex that fits,
  // and shows no more empty space than it must.
  following(view) {
    const scale = view[2], { frame, items, tokenAt } = this.stage;
    const points = [tokenAt, ...(frame.nodes ?? []).map(id => items.get(id).at)];
    const clamp = (n, least, most) => Math.min(Math.max(n, least), most);
    return [...this.size.map((size, axis) => {
      const half = size / 2 / scale, token = tokenAt[axis], along = points.map(p => p[axis]);
      let centre = Math.abs(token - view[axis]) > 0.65 * half ? token : view[axis];
      const from = Math.max(...along) + PADDING - half, to = Math.min(...along) - PADDING + half;
      if (from <= to) centre = clamp(centre, from, to);
      const least = this.bounds[axis] - PADDING + half, most = this.bounds[axis + 2] + PADDING - half;
      return least > most ? (least + most) / 2 : clamp(centre, least, most);
    }), scale];
  }

  // track returns the animation to the view that the stage's frame wants.
  track() {
    const to = this.wanted(), from = this.view ?? to, mode = this.mode;
    const still = to.every((n, i) => n === from[i]);
    return t => { if (this.mode === mode && (t === 1 || !still)) this.look(t < 1 ? mix(from, to, t) : to); };
  }

  setMode(mode) {
    this.mode = mode;
    if (mode === "auto") this.view = undefined;
    this.look(this.wanted());
  }

  look(view) {
    const [x, y, scale] = this.view = view, [width, height] = this.size;
    const transform = `translate(${width / 2 - x * scale} ${height / 2 - y * scale}) scale(${scale})`;
    if ($("world").getAttribute("transform") !== transform) {
      for (const world of document.querySelectorAll(".world")) world.setAttribute("transform", transform);
      $("stage").classList.toggle("far", scale < 0.5);
      $("halo").setAttribute("r", Math.max(13, 11 / scale));
    }
    $("fit").ariaPressed = this.mode === "fit";
    $("follow").ariaPressed = this.mode === "auto" || this.mode === "zoomed";
    this.map.draw();
  }

  // zoom keeps a point of the screen still, which is given from the centre.
  zoom(factor, about) {
    const [x, y, scale] = this.view, to = Math.min(Math.max(scale * factor, ZOOMS[0]), ZOOMS[1]);
    const [dx, dy] = (about ?? [0, 0]).map(n => n / scale - n / to);
    this.mode = about || this.mode === "free" ? "free" : "zoomed";
    this.view = [x + dx, y + dy, to];
    this.look(this.wanted());
  }

  moveTo(x, y) {
    this.mode = "free";
    this.look([x, y, this.view[2]]);
  }

  /**
   * Moves the view by a fifth of the screen, in the direction given by -1, 0 or 1 on each axis.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    const [x, y, scale] = this.view;
    this.moveTo(x + dx * this.size[0] / 5 / scale, y + dy * this.size[1] / 5 / scale);
  }

  listen() {
    const graph = $("graph"), pointers = new Map();
    const fromCentre = event => {
      const { x, y, width, height } = graph.getBoundingClientRect();
      return [event.clientX - x - width / 2, event.clientY - y - height / 2];
    };
    graph.addEventListener("wheel", event => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 500)), fromCentre(event));
    }, { passive: false });
    graph.onpointerdown = event => {
      pointers.set(event.pointerId, fromCentre(event));
      if (!event.target.closest(".folded")) graph.setPointerCapture(event.pointerId); // or it would get no click
    };
    // A press on a name is not captured until it moves, so it may end anywhere.
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, event => pointers.delete(event.pointerId));
    graph.onpointermove = event => {
      if (!event.buttons) pointers.delete(event.pointerId);
      const from = pointers.get(event.pointerId), to = fromCentre(event);
      if (!from || distance(from, to) < (graph.hasPointerCapture(event.pointerId) ? 2 : 5)) return;
      graph.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, to);
      const other = [...pointers.values()].find(p => p !== to), [x, y, scale] = this.view;
      if (other) this.zoom(distance(to, other) / (distance(from, other) || 1), other);
      else this.moveTo(x + (from[0] - to[0]) / scale, y + (from[1] - to[1]) / scale);
    };
    // Tab may reach a name that is off the screen.
    $("stage").addEventListener("focusin", ({ target }) => {
      if (!target.matches(".folded:focus-visible")) return;
      const { e: x, f: y } = target.transform.baseVal.getItem(0).matrix;
      if (!this.shows([x - PADDING, y - PADDING, x + PADDING, y + PADDING])) this.moveTo(x, y);
    });
    new ResizeObserver(() => {
      this.measure();
      if (this.view) this.setMode(this.mode);
    }).observe($("stage"));
  }
}
