// The entries of the package, and how one entry's bundle reaches another's.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

/** Each bundle of the library in dist/, with its source. */
export const entries = {
  index: "src/index.ts",
  formats: "src/formats/index.ts",
  examples: "src/examples/index.ts",
  workers: "src/workers/index.ts",
  report: "src/report/index.ts",
};

/** The bundles that an entry loads only when it meets such a file. They hold libraries, and none of the core. */
export const onDemand = {
  "read-gzip": "src/formats/packed/gzip.ts",
  "read-workbook": "src/formats/packed/workbook.ts",
  "read-parquet": "src/formats/packed/parquet.ts",
};

/**
 * @param {string} directory
 * @param {string} specifier A relative import, which names the compiled file.
 * @returns {string} The path of its source.
 */
function sourceOf(directory, specifier) {
  return resolve(directory, specifier.replace(/\.js$/, ".ts"));
}

/**
 * The values that an index file passes on.
 * @param {string} index
 * @returns {{ file: string, local: string, name: string }[]}
 */
function reexports(index) {
  const statements = readFileSync(index, "utf8").matchAll(/^export (?:\*|\{([^}]*)\}) from "([^"]+)"/gm);
  return [...statements].flatMap(([, list, specifier]) => {
    const file = sourceOf(dirname(index), specifier);
    if (list === undefined) return reexports(file);
    const inner = reexports(file);
    const values = list.split(",").filter((item) => item.trim() && !item.trim().startsWith("type "));
    return values.map((item) => {
      const [local, name = local] = item.trim().split(" as ");
      return { ...(inner.find((origin) => origin.name === local) ?? { file, local }), name };
    });
  });
}

/**
 * Makes a bundle import from the other entries instead of copying them, so that there is one error class and one
 * WebAssembly instance. What the main entry exports comes from ./index.js, whichever file the source names.
 * Private helpers without state are copied.
 * @param {string} own The source of the bundle being built.
 * @returns {import("esbuild").Plugin}
 */
export function shareEntries(own) {
  const core = reexports(entries.index);
  return {
    name: "share-entries",
    setup(bundle) {
      bundle.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir, namespace }) => {
        const file = sourceOf(resolveDir, path);
        const entry = Object.entries({ ...entries, ...onDemand }).find(
          ([, source]) => source !== own && resolve(source) === file,
        );
        if (entry) return { path: `./${entry[0]}.js`, external: true, sideEffects: false };
        const shared = namespace === "file" && core.some((origin) => origin.file === file);
        return shared ? { path: file, namespace: "core", sideEffects: false } : undefined;
      });
      bundle.onLoad({ filter: /^/, namespace: "core" }, ({ path }) => {
        const names = core.filter(({ file }) => file === path).map(({ local, name }) => `${name} as ${local}`);
        const contents = `export { ${names.join(", ")} } from "./index.js"; export * from ${JSON.stringify(path)};`;
        return { contents, resolveDir: resolve("src") };
      });
    },
  };
}
