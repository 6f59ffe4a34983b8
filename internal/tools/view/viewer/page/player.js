// The controls: which frame is shown, by button, key, clock and address.

const $ = id => document.getElementById(id);

const STEP_TIME = 380; // milliseconds
const ADDRESS_DELAY = 350; // Safari refuses a page that changes its address more than 100 times in 30 s

// The playground shows this page in a frame that it marks, and follows it by events.
const host = frameElement?.hasAttribute("data-hosted") ? frameElement : null;

class Player {
  constructor(recording) {
    this.recording = recording;
    this.stage = new Stage(recording);
    this.camera = new Camera(recording, this.stage);
    this.panels = new Panels(recording);
    $("scrubber").max = recording.last;
    $("steps").textContent = recording.address(recording.last);
    $("position").style.minWidth = `${2 * $("steps").textContent.length + 2}ch`;
    this.definitions = new Definitions(recording.definitions ?? []);
    // A run may have no rewrite or no β-step to jump to. Then it has no such button or key.
    this.isRewrite = frame => ["rewrite", "beta"].includes(recording.nexts[frame.next].kind);
    $("next-rewrite").parentElement.hidden = $("rewrite-key").hidden = !recording.frames.some(this.isRewrite);
    $("next-beta").parentElement.hidden = $("beta-key").hidden = !recording.frames.some(frame => frame.beta);
    this.listen();
    this.readAddress();
  }

  go(index, duration = STEP_TIME) {
    const { frames, last } = this.recording;
    index = Math.min(Math.max(index, 0), last);
    if (index === this.index) return;
    this.finish?.();
    const motions = [this.stage.show(frames[index], index - this.index), this.camera.track()];
    this.index = index;
    this.panels.show(index);
    $("pass").hidden = !(host && frames[index].passable);
    $("scrubber").value = index;
    const address = this.recording.address(index);
    $("step").textContent = $("scrubber").ariaValueText = address;
    for (const id of ["first", "back", "last-rewrite", "last-beta"]) $(id).ariaDisabled = index === 0;
    for (const id of ["last", "forward", "next-rewrite", "next-beta"]) $(id).ariaDisabled = index === last;
    this.animate(motions, matchMedia("(prefers-reduced-motion)").matches ? 0 : duration);

    if (host) host.dispatchEvent(new CustomEvent("step", { detail: address }));
    else this.addressTimer ||= setTimeout(() => this.writeAddress(), ADDRESS_DELAY);
  }

  /**
   * Records the frame that is shown in the page's URL. A page that is embedded with srcdoc, or
   * in a sandbox, has no URL that it may change, and works without.
   */
  writeAddress() {
    const address = this.recording.address(this.index);
    this.addressTimer = 0;
    try {
      history.replaceState(null, "", `${location.href.split("#")[0]}#step=${address}`);
    } catch (error) {
      if (error.name !== "SecurityError") throw error;
    }
  }

  animate(motions, duration) {
    const start = performance.now();
    let request;
    this.finish = () => {
      cancelAnimationFrame(request);
      this.finish = undefined;
      for (const motion of motions) motion(1);
    };
    const tick = () => {
      const t = (performance.now() - start) / duration;
      if (!(t < 1)) return this.finish();
      for (const motion of motions) motion(t * t * (3 - 2 * t));
      request = requestAnimationFrame(tick);
    };
    tick();
  }

  get playing() { return $("play").ariaPressed === "true"; }

  play(on) {
    clearTimeout(this.clock);
    $("play").ariaPressed = on;
    if (!on) return;
    const interval = 1000 / $("speed").value;
    this.clock = setTimeout(() => this.play(this.index < this.recording.last), interval);
    if (this.index === this.recording.last) this.go(0, 0);
    else this.go(this.index + 1, interval < 50 ? 0 : 0.85 * interval);
  }

  jump(index, duration) {
    this.play(false);
    this.go(index, duration);
  }

  /** Asks the playground for another run, which declines the redex that is shown. */
  pass() {
    if ($("pass").hidden) return;
    this.play(false);
    host.dispatchEvent(new CustomEvent("pass", { detail: this.recording.frames[this.index].step }));
  }

  readAddress() {
    this.jump(this.recording.frameAt(/^#step=(.*)$/.exec(location.hash)?.[1] ?? "0"), 0);
  }

  listen() {
    const { recording, camera } = this;
    const seek = (direction, wanted) => () => this.jump(recording.seek(this.index, direction, wanted));
    // Each button's id, its keys, and what it does. A presenter's remote sends PageUp and PageDown.
    const actions = [
      ["first", ["Home"], () => this.jump(0)],
      ["last", ["End"], () => this.jump(recording.last)],
      ["back", ["ArrowLeft", "PageUp"], () => this.jump(this.index - 1)],
      ["forward", ["ArrowRight", "PageDown"], () => this.jump(this.index + 1)],
      ["play", [" "], () => this.play(!this.playing)],
      ["next-rewrite", ["r"], seek(+1, this.isRewrite)],
      ["last-rewrite", ["R"], seek(-1, this.isRewrite)],
      ["next-beta", ["b"], seek(+1, frame => frame.beta)],
      ["last-beta", ["B"], seek(-1, frame => frame.beta)],
      ["pass", ["p", "P"], () => this.pass()],
      ["zoom-in", ["+", "="], () => camera.zoom(1.3)],
      ["zoom-out", ["-"], () => camera.zoom(1 / 1.3)],
      ["fit", ["f", "F"], () => camera.setMode("fit")],
      ["follow", ["t", "T"], () => camera.setMode("auto")],
    ];
    for (const [id, , action] of actions) $(id).onclick = action;
    const pans = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    addEventListener("keydown", event => {
      if (event.defaultPrevented || $("definition").open || event.ctrlKey || event.metaKey || event.altKey) return;
      // A focused control keeps the keys that work it.
      if (event.target.closest?.(event.key === " " ? "button, summary, select" : "select") && !/^\S$/.test(event.key)) return;
      const [id, , action] = actions.find(([, keys]) => keys.includes(event.key)) ?? [];
      if (event.shiftKey && event.key in pans) camera.pan(...pans[event.key]);
      else if (action && !$(id).parentElement.hidden) action();
      else return;
      event.preventDefault();
    });
    addEventListener("hashchange", () => this.readAddress());
    $("scrubber").oninput = () => this.jump(Number($("scrubber").value), 0);
    const scrub = event => {
      const { x, width } = $("chart").getBoundingClientRect();
      this.jump(Math.round((event.clientX - x) / width * recording.last), 0);
    };
    // A finger that lands on the chart may be about to scroll the page, so it counts only once it taps or moves sideways.
    let landed;
    $("chart").onclick = scrub;
    $("chart").onpointerdown = event => {
      landed = event;
      if (event.pointerType === "mouse") scrub(event);
    };
    $("chart").onpointermove = event => {
      if (!event.buttons || !landed) return;
      const across = Math.abs(event.clientX - landed.clientX), down = Math.abs(event.clientY - landed.clientY);
      if (event.pointerType === "mouse" || across > Math.max(down, 10)) scrub(event);
    };
  }
}

$("unstarted").hidden = true;
document.body.classList.toggle("hosted", host !== null);
try {
  new Player(await Recording.load($("recording").value));
} catch (error) {
  $("unstarted").append(` The browser says: ${error.message}`);
  $("unstarted").hidden = false;
}
host?.dispatchEvent(new Event("started"));
