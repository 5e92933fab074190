// Compiles the embedded kernels on first use. The only file that knows the loader.
import { instantiateSync } from "@assemblyscript/loader";
import { base64, type Kernels } from "../../build/generated/kernels.js";
import { RobustMdpError } from "../errors.js";

/** The kernels. Defined inside `withMemory`. */
export let wasm: Kernels & { memory: WebAssembly.Memory };

function decode(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return bytes;
}

function instantiate(module: WebAssembly.Module): typeof wasm {
  return instantiateSync<Kernels>(module, {}).instance.exports as typeof wasm;
}

export function loadKernels(): void {
  if (wasm) return;
  try {
    wasm = instantiate(new WebAssembly.Module(decode(base64)));
  } catch (cause) {
    throw new RobustMdpError("unsupported-runtime", "This runtime cannot compile SIMD WebAssembly.", { cause });
  }
}
