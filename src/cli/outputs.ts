// Output of any length, to standard output or to files that appear whole or not at all.
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { RobustMdpError } from "../errors.js";
import { systemCause } from "./text.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Where one output goes. */
export interface Destination {
  /** The file itself, past any symbolic link. */
  readonly path: string;
  readonly gzip: boolean;
  readonly existing: fs.Stats | undefined;
  /** False for a device, a pipe or an open descriptor, which is written to directly. */
  readonly replaces: boolean;
}

/** Joins small pieces into writes of a good size. */
function* batched(pieces: Iterable<string>): Generator<string> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < 1 << 16) continue;
    yield text;
    text = "";
  }
  if (text !== "") yield text;
}

/** Waits for each write, so a slow reader holds up the text's making. A reader that leaves early is no fault. */
export async function print(pieces: Iterable<string>): Promise<void> {
  for (const text of batched(pieces)) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      process.stdout.write(text, done),
    );
    if (error?.code === "EPIPE") return;
    if (error) throw error;
  }
}

function statOf(path: string | number): fs.Stats | undefined {
  try {
    return typeof path === "number" ? fs.fstatSync(path) : fs.statSync(path);
  } catch {
    return undefined;
  }
}

/** Checks, before any work is done, that a file can be written and is none of `others`. */
export function checkDestination(given: string, others: readonly string[]): Destination {
  const refuse = (cause: string): Error => new RobustMdpError("invalid-file", `Cannot write ${given}: ${cause}.`);
  const existing = statOf(given);
  if (existing?.isDirectory() || /[/\\]$/.test(given)) throw refuse("it is a folder");
  const replaces = (existing?.isFile() ?? true) && !/^\/dev\/(stdout|stderr|fd\/\d+)$/.test(given);
  const isSame = (other: string): boolean => {
    const stats = statOf(other === "-" ? 0 : other);
    return existing ? stats?.ino === existing.ino && stats.dev === existing.dev : resolve(other) === resolve(given);
  };
  if (replaces && others.some(isSame)) throw refuse("this command names the same file twice");
  try {
    const path = existing && replaces ? fs.realpathSync(given) : given;
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    if (replaces) {
      // Only trying tells: permissions do not show a full or read-only disk, or a name that is too long.
      fs.statSync(path, { throwIfNoEntry: false });
      fs.writeFileSync(temporaryFor(path), "");
      fs.rmSync(temporaryFor(path));
    }
    return { path, gzip: /\.gz$/i.test(given), existing, replaces };
  } catch (error) {
    throw refuse((error as NodeJS.ErrnoException).code === "ENOENT" ? "its folder does not exist" : systemCause(error));
  }
}

/** In the same folder, since a rename is atomic only within one file system. */
function temporaryFor(path: string, index = 0): string {
  return join(dirname(path), `.${basename(path).slice(0, 40)}.${process.pid}-${index}.tmp`);
}

/** Writes every file beside its place, and only then moves them all in. */
export async function writeFiles(files: ReadonlyArray<readonly [Destination, Iterable<string>]>): Promise<void> {
  const staged = new Map<string, string>();
  const discard = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const temporary of staged.keys()) fs.rmSync(temporary, { force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    for (const [{ path, gzip, existing, replaces }, pieces] of files) {
      const target = replaces ? temporaryFor(path, staged.size) : path;
      const zip = gzip ? [(await import("node:zlib")).createGzip()] : [];
      // Opened at once, so that no signal can come between staging the name and creating the file.
      const fd = replaces ? fs.openSync(target, "w") : undefined;
      if (fd !== undefined) staged.set(target, path);
      if (fd !== undefined && existing) fs.fchmodSync(fd, existing.mode);
      await pipeline([Readable.from(batched(pieces)), ...zip, fs.createWriteStream(target, { fd, flags: "a" })]);
    }
    for (const [temporary, path] of staged) fs.renameSync(temporary, path);
  } finally {
    discard();
  }
}
