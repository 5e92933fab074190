// Compiles the embedded WebAssembly on first use. The only file that knows the loader.
import { instantiateSync } from "@assemblyscript/loader";
import { binary, buildId } from "../../build/generated/binary.js";
import type { Routines } from "../../build/generated/boundary.js";
import { RobustMdpError } from "../errors.js";
import { toBytes } from "./embedded.js";

/**
 * The compiled routines. Defined inside `withMemory`.
 * @internal Their generated types are not shipped.
 */
export let wasm: Routines & { memory: WebAssembly.Memory };

/** The smallest valid module, and one that declares a function type with a 128-bit result. */
const EMPTY_MODULE = "\0asm\x01\0\0\0";
const SIMD_MODULE = `${EMPTY_MODULE}\x01\x05\x01\x60\0\x01\x7b`;

/** Why `cause` was thrown, found by trying smaller modules. */
function diagnose(cause: unknown): string {
  if (typeof WebAssembly !== "object") return "This runtime has no WebAssembly, or has it switched off.";
  try {
    new WebAssembly.Module(toBytes(EMPTY_MODULE));
  } catch {
    return (
      "This page or host forbids compiling WebAssembly. Add 'wasm-unsafe-eval' to script-src in its " +
      "Content-Security-Policy, or pass a precompiled robust-mdp.wasm to useWasmModule."
    );
  }
  if (cause instanceof RangeError) {
    return (
      "The system refused the memory for WebAssembly, which reserves about 10 GB of addresses however little it uses. " +
      "Lift the limit on virtual memory (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 and later)."
    );
  }
  if (WebAssembly.validate(toBytes(SIMD_MODULE))) return `The WebAssembly module failed to load: ${cause}`;
  return "This runtime has WebAssembly without SIMD. Use a newer browser or runtime, on a processor with SSE4.1 or NEON.";
}

function instantiate(module?: WebAssembly.Module): typeof wasm {
  try {
    const compiled = module ?? new WebAssembly.Module(toBytes(binary));
    return instantiateSync<Routines>(compiled, {}).instance.exports as typeof wasm;
  } catch (cause) {
    throw new RobustMdpError("unsupported-runtime", diagnose(cause), { cause });
  }
}

export function loadWasm(): void {
  wasm ??= instantiate();
}

/**
 * Supplies `robust-mdp/robust-mdp.wasm` as a compiled `WebAssembly.Module`, for hosts that cannot compile from
 * bytes. Call it before anything else; once a module is loaded, it only checks its argument.
 */
export function useWasmModule(module: object): void {
  const isModule = typeof WebAssembly === "object" && module instanceof WebAssembly.Module;
  // Routines of another build could take the same arguments and mean something else by them.
  if (!isModule || WebAssembly.Module.customSections(module, buildId).length === 0) {
    const message = "useWasmModule needs a WebAssembly.Module compiled from this version's robust-mdp.wasm.";
    throw new RobustMdpError("invalid-option", message);
  }
  wasm ??= instantiate(module);
}
