// The graph and the token, and their way from one frame to another.

const MOST_ANIMATED = 900; // more items than this jump to their places

const svgElement = tag => document.createElementNS("http://www.w3.org/2000/svg", tag);

// For each shape of item: its layer, its element, how to place it, and which of its numbers are x or y.
const SHAPES = {
  node: {
    layer: "nodes", tag: "g", axes: [0, 1],
    place: (element, at) => element.setAttribute("transform", `translate(${at})`),
  },
  edge: {
    layer: "edges", tag: "path", axes: [0, 1, 0, 1, 0, 0, 1],
    place: (element, at) => element.setAttribute("d", pathData(corners(at))),
  },
  box: {
    layer: "boxes", tag: "rect", axes: [0, 1, 0, 1],
    place(element, [x, y, right, bottom]) {
      for (const [name, n] of Object.entries({ x, y, width: right - x, height: bottom - y, rx: 6 })) element.setAttribute(name, n);
    },
  },
};

class Stage {
  constructor(recording) {
    this.recording = recording;
    this.items = new Map();
    this.elements = new Map();
  }

  // show goes to a frame, and returns the animation: a function of a time that must end at 1.
  // The steps are how far the frame is from the last one shown.
  show(frame, steps) {
    const before = this.frame, from = this.course;
    const rewritten = before?.scene !== frame.scene;
    const motions = rewritten ? this.changeScene(frame.scene, steps === 1) : [];
    this.frame = frame;
    this.course = course(this.items.get(frame.token).at, frame);
    this.tokenAt = this.course.ahead[0];
    this.mark(frame);

    let way = [from?.ahead[0] ?? this.tokenAt, this.tokenAt];
    if (!rewritten && steps === 1) way = [...from.ahead, ...this.course.behind];
    if (!rewritten && steps === -1) way = [...this.course.ahead, ...from.behind].reverse();
    const length = lengthOf(way), { behind } = this.course;
    return t => {
      for (const motion of motions) motion(t);
      const at = cut(way, length * t).at(-1), up = t < 0.5 && before ? before.up : frame.up;
      $("token").setAttribute("transform", `translate(${at}) rotate(${up ? 0 : 180})`);
      $("halo").setAttribute("transform", `translate(${at})`);
      const trail = lengthOf(behind) - (steps === 1 ? length * (1 - t) : 0);
      $("trail").setAttribute("d", trail > 0 ? pathData(cut(behind, trail)) : "");
      $("path").style.opacity = $("marks").style.opacity = rewritten && t < 1 ? 0 : 1;
    };
  }

  changeScene(scene, forward) {
    const items = this.recording.items(scene), motions = [];
    const origin = forward && this.recording.scenes[scene].origin;
    for (const [id, element] of this.elements) {
      if (items.has(id)) continue;
      this.elements.delete(id);
      motions.push(t => t < 0.6 ? element.style.opacity = 1 - t / 0.6 : element.remove());
    }
    for (const [id, item] of items) {
      const old = this.items.get(id);
      if (old === item) continue;
      const look = this.recording.looks[item.look], shape = SHAPES[look.shape];
      const element = this.elements.get(id) ?? $(shape.layer).appendChild(svgElement(shape.tag));
      this.elements.set(id, element);
      if (old?.look !== item.look) {
        element.setAttribute("class", look.class);
        element.innerHTML = look.markup ?? ""; // package picture has escaped the program's text
        const button = { "data-opens": look.opens, tabindex: 0, role: "button" };
        for (const name in button) look.opens ? element.setAttribute(name, button[name]) : element.removeAttribute(name);
      }
      if (old && old.at.every((n, i) => n === item.at[i])) continue;
      // The copy of a box comes out of its original.
      const start = old?.at ?? (origin ? item.at.map((n, i) => n + origin[shape.axes[i]]) : item.at);
      motions.push(t => {
        shape.place(element, t < 1 ? mix(start, item.at, t) : item.at);
        if (!old) element.style.opacity = t < 1 ? t : "";
      });
    }
    this.items = items;
    if (motions.length <= MOST_ANIMATED) return motions;
    for (const motion of motions) motion(1);
    return [];
  }

  mark(frame) {
    const pass = this.recording.nexts[frame.next].kind === "pass";
    $("marks").replaceChildren(...(frame.nodes ?? []).map(id => {
      const twin = this.elements.get(id).cloneNode(true);
      twin.classList.add(pass ? "ahead" : "redex");
      for (const name of ["style", "tabindex", "data-opens"]) twin.removeAttribute(name);
      SHAPES.node.place(twin, this.items.get(id).at);
      return twin;
    }));

    let d = "";
    for (let entry = frame.tops[0]; entry; entry = entry.below) {
      if (this.items.has(entry.edge)) d += pathData(corners(this.items.get(entry.edge).at));
    }
    $("history").setAttribute("d", d);
  }
}
