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
