// Helpers for making the page's elements. Text always goes in as text, and never as markup.

/**
 * $ returns an element that index.html is known to have.
 * @param {string} id
 */
export const $ = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * picture shows SVG as an image, in which no script can run.
 * @param {string} svg
 * @param {string} alt
 */
export const picture = (svg, alt) => element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });

/**
 * withLambdas returns a term as the page shows it. Strings keep their backslashes.
 * @param {string} term
 */
export const withLambdas = term => term.replace(/"(?:\\.|[^"\\])*"?|`(?:\\.|[^`\\])*`?|\\/g, found => (found === "\\" ? "λ" : found));

/**
 * reveal scrolls a box as little as it can to show a part of it, or the start of a part that is too tall.
 * Unlike scrollIntoView, it moves nothing else.
 * @param {Element} box
 * @param {Element} part
 */
export function reveal(box, part) {
  const outer = box.getBoundingClientRect(), inner = part.getBoundingClientRect();
  const above = inner.top - outer.top, below = inner.bottom - outer.bottom;
  if (above < 0) box.scrollTop += Math.floor(above);
  else if (below > 0) box.scrollTop += Math.min(Math.floor(above), Math.ceil(below));
}

/**
 * isUndo reports whether a key is Ctrl+Z, or ⌘Z on a Mac.
 * @param {KeyboardEvent} event
 */
export const isUndo = event => (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z";

/**
 * onDrop takes a file that is dropped anywhere on a window, which the browser would open in place of the page.
 * @param {Window} target
 * @param {(file: File) => void} take
 */
export function onDrop(target, take) {
  target.addEventListener("dragover", event => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  target.addEventListener("drop", event => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
}
