// Each case needs a module that is not loaded yet, so each has a process of its own.
import { expect, test } from "vitest";
import { runModule } from "../support/shell.js";

const attempt = (setUp) =>
  runModule(
    `import { readFileSync } from "node:fs";
    import { createRequire } from "node:module";
    import { createMdp, solve, useWasmModule } from "robust-mdp";
    const binary = readFileSync(createRequire(import.meta.url).resolve("robust-mdp/robust-mdp.wasm"));
    const refuse = (when) => {
      WebAssembly.Module = new Proxy(WebAssembly.Module, {
        construct(Module, [bytes]) {
          if (when(bytes)) throw new WebAssembly.CompileError("refused");
          return new Module(bytes);
        },
      });
    };
    try {
      ${setUp};
      console.log(solve(createMdp({ discount: 0.5, transitions: [[[1]]], costs: [3] })).value.toFixed(6));
    } catch (error) {
      console.log(error.code, error.message);
    }`,
  );

test("a precompiled module serves a host that cannot compile", async () => {
  expect(await attempt("refuse(() => true)")).toMatch(/^unsupported-runtime .*forbids.*useWasmModule/);
  const supply = "const compiled = new WebAssembly.Module(binary); refuse(() => true); useWasmModule(compiled)";
  expect(await attempt(supply)).toBe("6.000000\n");
});

test("a module that comes after the first solve does no harm", async () => {
  const first = "solve(createMdp({ discount: 0.5, transitions: [[[1]]], costs: [1] }))";
  expect(await attempt(`${first}; useWasmModule(new WebAssembly.Module(binary))`)).toBe("6.000000\n");
});

test.each([
  ["bytes", "useWasmModule(binary)"],
  ["another build", "binary[binary.length - 1] ^= 1; useWasmModule(new WebAssembly.Module(binary))"],
])("useWasmModule refuses %s", async (_, setUp) => {
  expect(await attempt(setUp)).toMatch(/^invalid-option .*this version's robust-mdp\.wasm/);
});

test("a runtime without WebAssembly is told so", async () => {
  expect(await attempt("delete globalThis.WebAssembly")).toMatch(/^unsupported-runtime .*no WebAssembly/);
});

test("a runtime without SIMD is told so, and another fault is not blamed on SIMD", async () => {
  const failing = "refuse((bytes) => bytes.length > 100)";
  expect(await attempt(`${failing}; WebAssembly.validate = () => false`)).toMatch(/without SIMD/);
  expect(await attempt(failing)).toMatch(/failed to load: CompileError: refused/);
});
