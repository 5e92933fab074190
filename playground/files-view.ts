// The list of the user's files, what is wrong with them, and the boxes for the files that are still wanted.
import { html, label } from "../src/report/html.js";
import { asksFor, forPage } from "./advice.js";
import { element, fill } from "./page.js";
import type { Reading } from "./read.js";
import { companionsAmong, SLOT_NAMES, SLOTS, type Uploads } from "./uploads.js";

/** `reading` is undefined while the files are being read. */
export function drawFiles(uploads: Uploads, reading: Reading | undefined): void {
  const { fault, problem } = reading ?? {};
  const items = SLOT_NAMES.map((slot) => {
    const upload = uploads[slot];
    if (!upload) return undefined;
    const { name } = upload.file;
    const names = [name, ...companionsAmong(upload.file, upload.beside).map((file) => file.name)].join(", ");
    return html`<li${fault?.slot === slot && html` class="missing"`}><span><b>${SLOTS[slot]}</b> ${label(names)}</span>
<button type="button" class="link" data-columns="${slot}" aria-label="Columns of ${name}"${!reading && html` disabled`}>Columns</button>
<button type="button" class="link" data-remove="${slot}" aria-label="Remove ${name}">Remove</button></li>`;
  });
  fill("files", items);
  fill("file-error", fault && forPage(fault.message));
  fill(
    "warnings",
    problem?.warnings.map((warning) => html`<li>${forPage(warning)}</li>`),
  );
  element("amounts-zone").hidden = !asksFor("amounts", fault?.message) && !uploads.amounts;
  element("events-zone").hidden = !asksFor("events", fault?.message) && !problem?.mdp.events && !uploads.events;
  element("question").hidden = !uploads.model;
  if (fault?.slot === "model" && asksFor("question", fault.message))
    element<HTMLDetailsElement>("question").open = true;
}
