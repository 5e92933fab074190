// The elements of index.html.
import { type Content, html } from "../src/report/html.js";

export function element<Kind extends HTMLElement = HTMLInputElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings in `content` are escaped. */
export function fill(id: string, content: Content): void {
  element(id).innerHTML = html`${content}`.text;
}

/** Shows or hides one option of a select. */
export function offer(id: string, value: string, offered: boolean): void {
  const option = element(id).querySelector(`option[value="${value}"]`) as HTMLOptionElement;
  option.hidden = option.disabled = !offered;
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Passes on the files that are chosen in the input, or dropped on its label. */
export function acceptFile(id: string, take: (files: File[]) => void): void {
  const input = element(id);
  const zone = input.parentElement as HTMLElement;
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // Otherwise choosing the same file again, after mending it, would be no change.
    input.value = "";
    if (files.length > 0) take(files);
  });
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) take(files);
  });
}
