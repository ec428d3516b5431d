import { deserialize, serialize } from 'node:v8';
import { show, SmotekitError } from '../../core/errors.js';
import { FEW_CATEGORIES, lengthOf, type PartedColumn, type Parts } from '../../table/parts.js';
import type { Column, Table } from '../../table/table.js';
import type { ByteSource } from '../byte-source.js';
import type { Spool } from './disk.js';

/** Where a table's cells go, and how much of it may be in memory. */
export interface Store {
  spool: Spool;
  /** The size of a block, as text or as numbers. */
  blockBytes: number;
  /** The most distinct values of one column that may be held. */
  mostDistinct: number;
  /** Called between steps of work, so that garbage can be collected. */
  tidy(): void;
  /** Called with the share of the file that has been read. */
  onProgress?(share: number): void;
}

/** A table of `SpilledColumn`s, all in the same blocks of rows. */
export interface BlockTable {
  table: Table;
  /** The first row of each block, then the number of rows. */
  starts: readonly number[];
  /** The `source.meta` for a table of just these rows, which ascend. It may be valid only until the next call. */
  metaOf(rows: Int32Array): unknown;
}

/** A column whose parts, one a block, are spilled to the temporary file. */
export class SpilledColumn implements Parts {
  readonly starts = [0];
  private readonly name: string;
  private readonly store: Store;
  private readonly parts: { bytes: ByteSource; isRaw: boolean }[] = [];
  private readonly categories = new Set<string>();
  private kind: { type: Column['type']; declared?: boolean };

  constructor(name: string, type: Column['type'], store: Store) {
    this.name = name;
    this.kind = { type };
    this.store = store;
  }

  /** A column with no cells in memory, which loads its parts from here. */
  get column(): PartedColumn {
    const { name, kind, categories } = this;
    const head = { name, parts: this };
    if (kind.type === 'number') return { ...head, type: 'number', values: new Float64Array(0) };
    if (kind.type === 'cell') return { ...head, type: 'cell', values: [] };
    return { ...head, ...kind, type: 'text', codes: new Int32Array(0), categories: [...categories] };
  }

  /** Takes note of a column's type and categories, which may be more than its rows use. */
  describe(cells: Column): void {
    this.kind = { type: cells.type, ...(cells.type === 'text' && cells.declared && { declared: true }) };
    for (const category of cells.type === 'text' ? cells.categories : []) {
      if (this.categories.size > FEW_CATEGORIES && !this.kind.declared) return;
      this.categories.add(category);
    }
    if (this.kind.declared) this.checkDistinct(this.categories.size);
  }

  add(part: Column): void {
    this.describe(part);
    const isRaw = part.type === 'number' && !part.meta;
    this.parts.push({ bytes: this.store.spool.append(isRaw ? part.values : serialize(part)), isRaw });
    this.starts.push(this.starts.at(-1)! + lengthOf(part));
    this.store.tidy();
  }

  load(part: number): Column {
    this.store.tidy();
    const { bytes, isRaw } = this.parts[part];
    const data = bytes.read(0, bytes.size);
    return isRaw ? { name: this.name, type: 'number', values: new Float64Array(data.buffer) } : deserialize(data);
  }

  map(change: (part: Column, firstRow: number) => Column | undefined): Column | undefined {
    const changed = new SpilledColumn(this.name, this.kind.type, this.store);
    for (let i = 0; i < this.parts.length; i++) {
      const part = change(this.load(i), this.starts[i]);
      if (!part) return undefined;
      changed.add(part);
    }
    return changed.column;
  }

  checkDistinct(count: number): void {
    if (count <= this.store.mostDistinct) return;
    throw new SmotekitError(
      'MEMORY_LIMIT',
      `Column ${show(this.name)} has more than ${this.store.mostDistinct} distinct values, too many classes or ` +
        'categories for the memory. Check --target, name the column in --ignore, or raise --max-memory.',
    );
  }
}
