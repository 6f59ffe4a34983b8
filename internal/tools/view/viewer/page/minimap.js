// A small picture of the whole graph, for when the screen shows only a part.

class Minimap {
  constructor(camera) {
    this.camera = camera;
    this.sketch = document.createElement("canvas");
    $("map").onpointerdown = $("map").onpointermove = event => {
      if (!event.buttons) return;
      const point = new DOMPoint(event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio);
      const { x, y } = this.transform.inverse().transformPoint(point);
      camera.moveTo(x, y);
    };
  }

  draw() {
    const map = $("map"), { stage, view: [x, y, scale], size, bounds } = this.camera;
    map.hidden = this.camera.shows(bounds);
    if (!map.clientWidth || !map.clientHeight) return;
    // It gets out of the token's way.
    const side = (stage.tokenAt[0] - x) * scale / size[0];
    if (Math.abs(side) > 0.1 && !map.matches(":active")) map.classList.toggle("right", side < 0);
    const [width, height] = [map.clientWidth, map.clientHeight].map(n => Math.round(n * devicePixelRatio));
    if (this.sketched !== stage.items || map.width !== width || map.height !== height) this.redraw(width, height);

    const pen = map.getContext("2d"), pixel = devicePixelRatio / this.transform.a;
    pen.reset();
    pen.drawImage(this.sketch, 0, 0);
    pen.setTransform(this.transform);
    pen.strokeStyle = "#4a7fd0";
    pen.lineWidth = 1.5 * pixel;
    pen.strokeRect(x - size[0] / 2 / scale, y - size[1] / 2 / scale, size[0] / scale, size[1] / scale);
    pen.fillStyle = "#e0452b";
    pen.arc(...stage.tokenAt, 3.5 * pixel, 0, 2 * Math.PI);
    pen.fill();
  }

  redraw(width, height) {
    const { stage, recording, bounds: [left, top, right, bottom] } = this.camera;
    for (const canvas of [$("map"), this.sketch]) Object.assign(canvas, { width, height });
    const scale = 0.92 * Math.min(width / (right - left), height / (bottom - top));
    this.transform = new DOMMatrix().translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2);
    this.sketched = stage.items;

    const pen = this.sketch.getContext("2d"), dot = Math.max(16, 1 / scale);
    pen.setTransform(this.transform);
    for (const { look, at: [x, y, farX, farY] } of stage.items.values()) {
      const { shape } = recording.looks[look];
      pen.fillStyle = shape === "box" ? "#d9a44118" : "#7a8494";
      if (shape === "box") pen.fillRect(x, y, farX - x, farY - y);
      if (shape === "node") pen.fillRect(x - dot / 2, y - dot / 2, dot, dot);
    }
  }
}
