// Settles whether `resample` reads its input whole or in blocks.
import { totalmem } from 'node:os';
import { SmotekitError } from '../../src/core/errors.js';
import { formatBytes } from '../../src/core/memory.js';
import { Spool } from '../../src/io/blocks/disk.js';
import { type ByteSource, sourceOf } from '../../src/io/byte-source.js';
import { inputFormat, outputFormat } from '../../src/io/codec.js';
import { isDelimited } from '../../src/io/format.js';
import { RowGroupReader } from '../../src/io/formats/parquet/group-reader.js';
import type { SamplerEntry } from '../../src/registry.js';
import { LIMITS } from '../../src/table/limits.js';
import type { ResampleFlags } from '../commands/resample.js';
import { naming } from '../input.js';
import type { Source } from '../resample-source.js';
import { plainBytes } from './plain-bytes.js';

/** An input that has been opened, but not read. */
export interface LargeInput {
  bytes: ByteSource;
  format: string;
  parquet?: RowGroupReader;
  spool: Spool;
  /** The memory that the run may use. */
  limit: number;
}

/** A table is read whole up to this size, or to its share of the free memory. */
const WHOLE_BYTES = 2 ** 30;
const WHOLE_SHARE = 1 / 16;
/** A run in memory takes about this, and this many times the size of a file, or of its cells as numbers. */
const [PROCESS_BYTES, WHOLE_FACTOR, XLSX_FACTOR] = [150e6, 12, 100];

const isParquet = (format: string): boolean => format === 'parquet' || format === 'pq';
const canStream = (format: string): boolean => isDelimited(format) || isParquet(format);

/** What keeps a run from working in blocks, if anything. */
function obstacleTo(method: SamplerEntry, format: string, flags: ResampleFlags): string | undefined {
  const written = outputFormat(flags.output ?? '', format);
  if (!method.core) return `${method.name}, unlike the twelve core methods,`;
  if (flags.plot !== undefined) return '--plot';
  if (!canStream(format)) return `Reading ${format}, unlike CSV and Parquet,`;
  return canStream(written) ? undefined : `Writing ${written}, unlike CSV and Parquet,`;
}

async function openParquet(bytes: ByteSource): Promise<RowGroupReader> {
  const [{ RowGroupReader }, { asDamage }] = await Promise.all([
    import('../../src/io/formats/parquet/group-reader.js'),
    import('../../src/io/formats/refusals.js'),
  ]);
  return RowGroupReader.open(bytes).catch((error) => Promise.reject(asDamage(error, 'Parquet')));
}

/** A Parquet table's size as numbers, with an allowance for each row, or that of its decompressed pages if more. */
function unpackedSize({ metadata, columns }: RowGroupReader): number {
  const pages = metadata.row_groups.reduce((sum, group) => sum + Number(group.total_byte_size), 0);
  return Math.max(pages, 8 * Number(metadata.num_rows) * (columns.length + 8));
}

async function open(
  path: string,
  method: SamplerEntry,
  flags: ResampleFlags,
): Promise<LargeInput | Uint8Array | undefined> {
  const limit = flags.maxMemory ?? process.availableMemory?.() ?? totalmem();
  const wholeBytes = flags.maxMemory ? 0 : Math.min(WHOLE_BYTES, WHOLE_SHARE * limit);
  const spool = new Spool();
  const plain = await plainBytes(path, wholeBytes, spool);
  const bytes = plain instanceof Uint8Array ? sourceOf(plain) : plain;
  const format = inputFormat(bytes.read(0, 1 << 16), path, flags);
  const parquet = isParquet(format) ? await openParquet(bytes) : undefined;
  const size = Math.max(bytes.size, parquet ? unpackedSize(parquet) : 0);
  const obstacle = obstacleTo(method, format, flags);
  if (size > wholeBytes && !obstacle) return { bytes, format, parquet, spool, limit };

  const needed = PROCESS_BYTES + size * (format === 'xlsx' ? XLSX_FACTOR : WHOLE_FACTOR);
  const takes = `${obstacle} takes the whole table in memory`;
  if (bytes.size > LIMITS.fileBytes)
    throw new SmotekitError('LIMIT_EXCEEDED', `${takes}, and the limit for that is 2 GiB.`);
  if (flags.maxMemory && needed > limit) {
    throw new SmotekitError(
      'MEMORY_LIMIT',
      `${takes}. That needs about ${formatBytes(needed)}, but --max-memory is ${formatBytes(limit)}.`,
    );
  }
  if (plain instanceof Uint8Array) return plain;
  return spool.size > 0 ? bytes.read(0, bytes.size) : undefined;
}

/** A source that works in blocks, or else the bytes to read whole, unless they are those of the file at `path`. */
export async function openLarge(
  path: string,
  method: SamplerEntry,
  flags: ResampleFlags,
): Promise<Source | Uint8Array | undefined> {
  try {
    const input = await open(path, method, flags);
    if (!input || input instanceof Uint8Array) return input;
    return await (await import('./block-source.js')).blockSource(input, method.name, flags);
  } catch (error) {
    throw naming(path, error);
  }
}
