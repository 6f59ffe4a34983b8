// Edges, as package picture draws them: lines of rows and columns with rounded corners.

const BEND = 7;
const TOKEN_REST = 19;

const mix = (a, b, t) => a.map((n, i) => n + (b[i] - n) * t);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const toward = (a, b, by) => mix(a, b, by / (distance(a, b) || 1));
const lengthOf = points => points.slice(1).reduce((sum, p, i) => sum + distance(points[i], p), 0);

function corners([startX, startY, out, run, into, endX, endY]) {
  const points = [[startX, startY]];
  for (const p of [[out, startY], [out, run], [into, run], [into, endY], [endX, endY]]) {
    if (distance(p, points.at(-1)) === 0) continue;
    const before = points.at(-2);
    if (before && (p[0] === before[0] || p[1] === before[1])) points.pop();
    points.push(p);
  }
  return points;
}

function pathData(points) {
  const bend = i => {
    const length = distance(points[i], points[i + 1]);
    return Math.min(BEND, i === 0 || i === points.length - 2 ? length : length / 2);
  };
  let d = `M${points[0]}`;
  for (let i = 1; i < points.length - 1; i++) {
    d += `L${toward(points[i], points[i - 1], bend(i - 1))}Q${points[i]} ${toward(points[i], points[i + 1], bend(i))}`;
  }
  return `${d}L${points.at(-1)}`;
}

// cut returns the start of a line, of a given length.
function cut(points, length) {
  for (let i = 1; i < points.length; i++) {
    const leg = distance(points[i - 1], points[i]);
    if (leg >= length) return [...points.slice(0, i), toward(points[i - 1], points[i], length)];
    length -= leg;
  }
  return points;
}

// course splits an edge where the token waits. Both halves run in the token's direction.
function course(route, { up, held }) {
  const points = up ? corners(route).reverse() : corners(route);
  const length = lengthOf(points), rest = Math.min(length / 2, TOKEN_REST), ahead = held ? length - rest : rest;
  return { behind: cut(points, length - ahead), ahead: cut(points.reverse(), ahead).reverse() };
}
