// Keeps the user's files, and reads them again whenever they or their question change.
import { asksFor } from "./advice.js";
import { inBackground } from "./background.js";
import { drawFiles } from "./files-view.js";
import { acceptFile, element, fill } from "./page.js";
import { Picker } from "./picker.js";
import type { Problem } from "./problem.js";
import type { Reading } from "./read.js";
import { mainOf, SLOT_NAMES, type Slot, type Uploads, withFiles, without } from "./uploads.js";

/** For a table or a log, until the user types another. */
const FIRST_DISCOUNT = 0.9;
const QUESTION_FIELDS = ["property", "region"];

export interface FileEvents {
  onReading(): void;
  /** Without a problem, the files have a fault. */
  onRead(problem: Problem | undefined): void;
  /** The last file was removed. */
  onEmpty(): void;
}

export class Files {
  private uploads: Uploads = {};
  private reading: Reading | undefined;
  private controller: AbortController | undefined;
  /** What the user has typed for these files, which overrides their own. */
  private discount: number | undefined;
  private defaultDiscount = FIRST_DISCOUNT;
  private readonly picker = new Picker((slot, choices) =>
    this.change({ ...this.uploads, [slot]: { ...this.uploads[slot], choices } }),
  );

  constructor(private readonly events: FileEvents) {
    for (const slot of SLOT_NAMES) acceptFile(`${slot}-file`, (files) => this.add(slot, files));
    element("question").addEventListener("change", () => {
      this.discount = undefined;
      this.read();
    });
    element("files").addEventListener("click", ({ target }) => {
      const { columns, remove } = (target as HTMLElement).dataset as Record<string, Slot | undefined>;
      if (remove) this.change(without(this.uploads, remove));
      if (!columns) return;
      this.pick(columns);
      this.picker.focus();
    });
  }

  /** `forFiles` is false while an example is shown. A discount of 1 suits too few models to serve the next one. */
  noteDiscount(discount: number, forFiles: boolean): void {
    if (forFiles) this.discount = discount;
    if (discount < 1) this.defaultDiscount = discount;
  }

  private add(slot: Slot, files: readonly File[]): void {
    const uploads = withFiles(this.uploads, slot, files);
    if (mainOf(uploads)?.file.name !== mainOf(this.uploads)?.file.name) {
      this.discount = undefined;
      for (const id of QUESTION_FIELDS) element(id).value = "";
    }
    this.change(uploads);
  }

  private change(uploads: Uploads): void {
    this.uploads = uploads;
    if (mainOf(uploads)) this.read();
    else this.events.onEmpty();
  }

  private pick(slot: Slot): void {
    const upload = this.uploads[slot];
    if (upload) this.picker.open(slot, upload, this.reading?.columns[slot]);
  }

  async read(): Promise<void> {
    this.stop();
    const controller = new AbortController();
    this.controller = controller;
    const { uploads, discount, defaultDiscount } = this;
    const [property, region] = QUESTION_FIELDS.map((id) => element(id).value.trim() || undefined);
    this.picker.close();
    drawFiles(uploads, undefined);
    this.events.onReading();
    try {
      const request = { uploads, discount, defaultDiscount, property, region };
      this.reading = await inBackground("read", request, controller.signal);
    } catch (error) {
      if (controller.signal.aborted) return;
      this.reading = {
        columns: {},
        fault: { slot: uploads.model ? "model" : "log", message: (error as Error).message },
      };
    }
    const { fault, problem, columns } = this.reading;
    drawFiles(uploads, this.reading);
    if (fault && (asksFor("picker", fault.message) || columns[fault.slot]?.missing.length)) this.pick(fault.slot);
    this.events.onRead(problem);
    if (fault) element("file-error").scrollIntoView({ block: "nearest" });
  }

  stop(): void {
    this.controller?.abort();
  }

  /** Takes the files off the page while an example is shown. They are kept. */
  hide(): void {
    this.stop();
    this.picker.close();
    drawFiles({}, undefined);
  }

  /** A file that misses the boxes would otherwise replace the page. */
  static guardPage(): void {
    document.addEventListener("dragover", (event) => event.preventDefault());
    document.addEventListener("drop", (event) => {
      if (!event.defaultPrevented) fill("file-error", "Drop the file on one of the dashed boxes.");
      event.preventDefault();
    });
  }
}
