// What the build gives the scripts, apart from npm's packages.

declare module "*.lam" {
  const text: string;
  export default text;
}

// Go's lib/wasm/wasm_exec.js, which defines Go.
declare module "wasm_exec";

declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}
