#!/usr/bin/env node
// The command's entry: runs the program, and turns its faults into one line and an exit code.
import { RobustMdpError } from "../errors.js";
import { runProgram } from "./program.js";
import { printable } from "./text.js";

// A failed write to standard output rejects the write itself, and a closed standard error has no one to tell.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

try {
  await runProgram(process.argv.slice(2));
} catch (error) {
  if (error instanceof RobustMdpError) {
    process.stderr.write(`error: ${printable(error.message)}\n`);
    process.exitCode = error.code === "unsupported-runtime" ? 1 : 2;
  } else {
    // The system's faults, such as a full disk, need no stack. Any other is a bug, and its report does.
    const { syscall, message, stack } = error as NodeJS.ErrnoException;
    process.stderr.write(`error: ${syscall ? printable(message) : (stack ?? String(error))}\n`);
    process.exitCode = 1;
  }
}
