// Unzips gzip of any number of members, as `cat a.gz b.gz` makes. DecompressionStream stops at the first.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako";

/** zlib's code for a window of 2¹⁵ bytes inside a gzip wrapper. */
const GZIP_WINDOW = 15 + 16;

/** The unzipped bytes in chunks of at most `size`. `damaged` makes the error for bad data. */
export async function* gunzip(
  chunks: AsyncIterable<Uint8Array>,
  size: number,
  damaged: () => Error,
): AsyncGenerator<Uint8Array> {
  const stream = new ZStream();
  zlibInflateInit2(stream, GZIP_WINDOW);
  let betweenMembers = false;
  for await (const chunk of chunks) {
    Object.assign(stream, { input: chunk, next_in: 0, avail_in: chunk.length });
    do {
      if (betweenMembers) {
        // Tapes and some archivers pad a member with zeros.
        for (; stream.avail_in > 0 && chunk[stream.next_in] === 0; stream.avail_in--) stream.next_in++;
        if (stream.avail_in === 0) break;
        zlibInflateReset(stream);
      }
      const output = new Uint8Array(size);
      Object.assign(stream, { output, next_out: 0, avail_out: size });
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) throw damaged();
      betweenMembers = status === Z_STREAM_END;
      if (stream.next_out > 0) yield output.subarray(0, stream.next_out);
    } while (stream.avail_in > 0 || stream.avail_out === 0);
  }
  if (!betweenMembers) throw damaged();
}
