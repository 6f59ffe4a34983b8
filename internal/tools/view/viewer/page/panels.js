// The side panels. The program's text reaches the page only as text nodes.

const ENTRIES_SHOWN = 60;
const COSTS = { b: "b: β-steps", s: "s: substitutions", o: "o: overhead" };

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const marked = (text, from, to) => [text.slice(0, from), element("mark", "", text.slice(from, to)), text.slice(to)];

// reveal scrolls a panel to its mark, or else to its last line, which in a term is the answer.
// Unlike scrollIntoView, it leaves the page alone.
function reveal(panel) {
  const mark = panel.querySelector("mark") ?? panel.lastElementChild;
  if (!mark) return;
  const top = mark.offsetTop - panel.scrollTop, spare = panel.clientHeight - mark.offsetHeight;
  if (top < 0 || top > spare) panel.scrollTop = mark.offsetTop - Math.max(spare / 3, 4);
}

class Panels {
  constructor(recording) {
    this.recording = recording;
    this.stacks = recording.stacks.map(({ name, tall }) => {
      const depth = element("small"), list = element("div", tall ? "stack tall" : "stack");
      $("stacks").append(element("h2", "", name, depth), list);
      return { depth, list };
    });
    this.counts = recording.counts.map(name => {
      const value = element("dd");
      value.dataset.count = name;
      $(name in COSTS ? "costs" : "counts").append(element("div", "", element("dt", "", COSTS[name] ?? name), value));
      return value;
    });
    for (const meaning of $("count-legend").querySelectorAll("dd")) {
      const value = this.counts[recording.counts.indexOf(meaning.previousElementSibling.textContent)];
      if (value) value.parentElement.title = meaning.textContent;
    }
    $("passes-alone").hidden = !recording.passesAlone;
    $("left-out").hidden = !recording.leftOut;
    $("left-out").textContent = `Unused definitions are left out, so these counts are lower than for the whole source: ${recording.leftOut}.`;
    $("output-panel").hidden = !recording.output;
    this.drawChart();
  }

  show(index) {
    const { frames, scenes, nexts, last, output } = this.recording;
    const frame = frames[index], scene = scenes[frame.scene], next = nexts[frame.next];
    $("rule").textContent = next.name;
    $("rule").className = next.kind;
    $("explanation").textContent = next.explanation;
    this.counts.forEach((value, i) => value.textContent = frame.counts[i] ?? 0);
    this.stacks.forEach((stack, i) => this.showStack(stack, frame.tops[i], i === 0 && next.kind !== "pass" ? frame.nodes : []));
    this.showTerm(scene.lines, frame.focus);
    this.showSource(this.recording.places[frame.place]);
    $("output").textContent = output.slice(0, frame.printed ?? 0);
    $("size").textContent = `${scene.size} live nodes and doors`;
    $("trimmed").style.visibility = scene.trimmed ? "" : "hidden";
    $("chart-now").setAttribute("d", `M${1000 * index / (last || 1)} 0v100`);
    $("output").scrollTop = $("output").scrollHeight;
    reveal($("term"));
    reveal($("source"));
  }

  showStack({ depth, list }, top, redex = []) {
    const entries = [];
    let entry = top;
    for (; entry && entries.length < ENTRIES_SHOWN; entry = entry.below) {
      entries.push(element("span", redex.includes(entry.node) ? "redex" : "", entry.text));
    }
    if (entry) entries.push(element("span", "aside", `and ${entry.depth} more`));
    list.replaceChildren(...top ? entries : [element("span", "aside", "empty")]);
    depth.textContent = top ? `${top.depth}, top first` : "";
  }

  // showTerm keeps the rows that have not changed, which in a long let is nearly all.
  showTerm(lines, [focus, from, to]) {
    const old = this.rows ?? new Map(), term = $("term");
    this.rows = new Map();
    const rows = lines.map((line, i) => {
      const text = this.recording.lines[line];
      if (i === focus) return element("div", "", ...marked(text, from, to));
      const row = old.get(line) ?? element("div", "", text);
      this.rows.set(line, row);
      return row;
    });
    const kept = new Set(rows);
    for (const row of [...term.children]) if (!kept.has(row)) row.remove();
    rows.forEach((row, i) => term.children[i] === row || term.insertBefore(row, term.children[i] ?? null));
  }

  showSource({ name, rows = [], row, from, to }) {
    $("place").textContent = name;
    $("source").replaceChildren(...rows.map(({ number, line }, i) => {
      const text = this.recording.lines[line];
      const made = element("div", "", ...i === row ? marked(text, from, to) : [text]);
      made.dataset.line = number;
      return made;
    }));
  }

  drawChart() {
    const { frames, scenes, last } = this.recording;
    const peak = scenes.reduce((most, scene) => Math.max(most, scene.size), 0);
    let area = "M0 100", betas = "";
    frames.forEach((frame, i) => {
      const x = 1000 * i / (last || 1);
      if (frame.scene !== frames[i - 1]?.scene) area += `H${x}V${100 - 90 * scenes[frame.scene].size / peak}`;
      if (frame.beta) betas += `M${x} 100v-10`;
    });
    $("chart-area").setAttribute("d", `${area}H1000V100`);
    $("chart-betas").setAttribute("d", betas);
  }
}
