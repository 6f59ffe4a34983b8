// A link's fragment is "v1.", and then the state as JSON, compressed with zlib and written
// in URL-safe base64. The checksum of zlib shows when a link was cut short or altered.

import { changed, checked } from "./state.js";

const VERSION = "v1";
const MOST_CHARACTERS = 1_000_000; // of a fragment; some browsers take no longer address
const MOST_BYTES = 1 << 20; // of its JSON

class LinkError extends Error {}

/**
 * encode returns the fragment for a state, or null if it would be too large to open.
 * @param {import("./state.js").State} state
 */
export async function encode(state) {
  const json = new Blob([JSON.stringify(changed(state))]);
  if (json.size > MOST_BYTES) return null;
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), byte => String.fromCharCode(byte)).join(""));
  const fragment = `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return fragment.length > MOST_CHARACTERS ? null : fragment;
}

/**
 * decode returns the state in a fragment, or a sentence that says why there is none.
 * @param {string} fragment
 */
export async function decode(fragment) {
  try {
    if (fragment.length > MOST_CHARACTERS) throw new LinkError("This link is too large to open.");
    const [, version, base64] = /^(v\d{1,6})\.(.*)$/.exec(fragment) ?? [];
    if (version && version !== VERSION) throw new LinkError(`This link has format ${version}, and this playground reads only ${VERSION}.`);
    const packed = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
    return checked(JSON.parse(await inflate(packed)));
  } catch (error) {
    return error instanceof LinkError ? error.message : "This link is damaged. Perhaps it was cut short when it was copied.";
  }
}

/**
 * inflate stops as soon as the text is too large. A browser may expand all that it is given
 * at once, a thousandfold, so it is given a little at a time.
 * @param {Uint8Array<ArrayBuffer>} packed
 */
async function inflate(packed) {
  const PIECE = 1024;
  let offset = 0, size = 0;
  const pieces = new ReadableStream({
    pull: controller => (offset < packed.length ? controller.enqueue(packed.subarray(offset, (offset += PIECE))) : controller.close()),
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader(), parts = [];
  for (let next; !(next = await reader.read()).done; parts.push(next.value)) {
    if ((size += next.value.length) > MOST_BYTES) {
      await reader.cancel();
      throw new LinkError("This link is too large to open.");
    }
  }
  return new Blob(parts).text();
}
