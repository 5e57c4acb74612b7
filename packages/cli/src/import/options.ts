import type { ConnectionFlags } from '../connecting.ts';

export interface ImportOptions extends ConnectionFlags {
  readonly bundle: string;
  readonly format?: 'csv' | 'tsv' | 'json' | 'ndjson';
  readonly rejects?: string;
  readonly skip: number;
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly decimal?: 'point' | 'comma';
  readonly delimiter?: string;
  readonly headerLine?: number;
  readonly encoding?: string;
  readonly null?: string;
  readonly ignore?: string;
}

/** Far more than a document may hold. It stops a missing quote or bracket from taking the rest of the file into memory. */
export const ROW_CHARACTERS_MAX = 32 * 2 ** 20;
