// The cells of an .xlsx workbook.
import { strFromU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";

export interface Sheet {
  readonly name: string;
  readonly rows: readonly (readonly unknown[])[];
}

/** The size of the workbook's parts once unzipped, or undefined if the archive is no workbook. */
export function workbookSize(bytes: Uint8Array): number | undefined {
  let size = 0;
  let isWorkbook = false;
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      isWorkbook ||= name === "xl/workbook.xml";
      if (isPart(name)) size += originalSize;
      return false;
    },
  });
  return isWorkbook ? size : undefined;
}

const isPart = (name: string): boolean => /\.(xml|rels)$/.test(name);

/** The library reads an error such as #N/A, and a formula that was never computed, as empty. This makes them text. */
function showFaults(sheet: Uint8Array): Uint8Array<ArrayBuffer> {
  const text = strFromU8(sheet)
    .replace(/(<(?:\w+:)?c\s[^>]*\bt=)"e"/g, '$1"str"')
    .replace(
      /<c (r="\w+")(?![^>]*t="str")[^>]*><f>[^<]*<\/f>(?:<v ?\/>|<v><\/v>)?<\/c>/g,
      '<c $1 t="str"><v>#UNCOMPUTED!</v></c>',
    );
  return new TextEncoder().encode(text);
}

export async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  const parts = unzipSync(bytes, { filter: ({ name }) => isPart(name) });
  for (const name of Object.keys(parts)) if (name.startsWith("xl/worksheets/")) parts[name] = showFaults(parts[name]);
  // For a large zipped part the library starts a worker, which not every host allows. A stored part needs none.
  const sheets = await readWorkbook(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data }));
}
