// A program written against release 1. It names every export, option and field, and prints what it gets.
// Each field is read into its declared type, and no list of choices is taken to be complete, so additions are free.
import * as entries from "./entries.js";
import * as logs from "./logs.js";
import * as models from "./models.js";
import * as solvers from "./solvers.js";

const parts = { models: models.answers, solvers: solvers.answers, logs: logs.answers, entries: entries.answers };
const plain = (_: string, value: unknown): unknown => (ArrayBuffer.isView(value) ? Object.values(value) : value);
console.log(JSON.stringify(parts, plain));
