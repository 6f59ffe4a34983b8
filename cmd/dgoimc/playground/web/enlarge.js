// The dialog that shows a lambda diagram at any size.

import { $ } from "./dom.js";

const ZOOM = 1.6, LARGEST = 8, LARGEST_FIT = 3, MARGIN = 40;

/** @param {HTMLImageElement} small */
export function enlarge(small) {
  const dialog = /** @type {HTMLDialogElement} */ ($("enlarged")), box = $("enlarged-box");
  const image = /** @type {HTMLImageElement} */ (small.cloneNode());
  const width = Number(image.getAttribute("width")), height = Number(image.getAttribute("height"));
  $("enlarged-title").textContent = image.alt;
  box.replaceChildren(image);
  dialog.showModal();

  const fit = Math.min((box.clientWidth - MARGIN) / width, (box.clientHeight - MARGIN) / height, LARGEST_FIT);
  let scale = fit;
  /** @param {number} factor */
  const zoom = factor => {
    const x = (box.scrollLeft + box.clientWidth / 2) / box.scrollWidth;
    const y = (box.scrollTop + box.clientHeight / 2) / box.scrollHeight;
    scale = Math.min(Math.max(scale * factor, fit), LARGEST);
    Object.assign(image, { width: width * scale, height: height * scale });
    box.scrollTo(x * box.scrollWidth - box.clientWidth / 2, y * box.scrollHeight - box.clientHeight / 2);
  };
  zoom(1);
  $("enlarged-in").onclick = () => zoom(ZOOM);
  $("enlarged-out").onclick = () => zoom(1 / ZOOM);
  $("enlarged-close").onclick = () => dialog.close();
}
