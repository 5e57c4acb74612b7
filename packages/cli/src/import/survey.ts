/**
 * What a whole column says about itself. Each is read in both conventions at once: a cell that only one of them can read
 * is a vote for it, and a cell that they read differently is a doubt, which votes or a flag must settle.
 */
import type { FieldType, Json } from '@syndrdb/model';
import { type Kind, kindOfJson, kindOfText, readCell, widen } from './cells.ts';
import type { ImportOptions } from './options.ts';
import type { Convention } from './spellings.ts';

type Family = 'number' | 'date';

const FAMILIES: Readonly<Partial<Record<Kind | FieldType, Family>>> = {
  int: 'number',
  long: 'number',
  float: 'number',
  date: 'date',
  datetime: 'date',
};
const CONVENTIONS: readonly Convention[] = [0, 1];
const READS_ALIKE = /^(?:[^.,/-]*$|-?\d+$|\d{4}-)/;

export class ColumnSurvey {
  readonly name: string;
  /** By convention. */
  readonly kinds: (Kind | undefined)[] = [undefined, undefined];
  readonly votes = [0, 0];
  doubt?: { readonly text: string; readonly line: number };
  hasValues = false;
  /** The field's, if it exists. */
  readonly #type?: FieldType;
  readonly #isJson: boolean;

  constructor(name: string, type: FieldType | undefined, isJson: boolean) {
    this.name = name;
    this.#type = type;
    this.#isJson = isJson;
  }

  get family(): Family | undefined {
    return this.#type ? FAMILIES[this.#type] : this.kinds.map((kind) => kind && FAMILIES[kind]).find(Boolean);
  }

  add(cell: Json | undefined, line: number): void {
    if (cell === undefined || cell === null) return;
    this.hasValues = true;
    if (this.#type ? FAMILIES[this.#type] && typeof cell === 'string' : !this.#isJson)
      this.#addText(cell as string, line);
    else if (!this.#type) this.#widenBoth(kindOfJson(cell));
  }

  typeIn(convention: Convention): FieldType {
    const kind = this.#type ?? this.kinds[convention] ?? 'string';
    return kind === 'long' ? 'int' : kind;
  }

  #addText(text: string, line: number): void {
    const { kinds } = this;
    if (text === '' || (kinds[0] === 'string' && kinds[1] === 'string')) return;
    if (READS_ALIKE.test(text)) {
      if (!this.#type) this.#widenBoth(kindOfText(text, 0));
      return;
    }
    if (!this.#type)
      for (const way of CONVENTIONS) if (kinds[way] !== 'string') this.#widen(way, kindOfText(text, way));
    const type = this.family === 'number' ? 'float' : 'datetime';
    const [first, second] = CONVENTIONS.map((way) => readCell(text, type, way));
    if (first === second) return;
    if (first === undefined || second === undefined) this.votes[first === undefined ? 1 : 0]++;
    else this.doubt ??= { text, line };
  }

  #widenBoth(kind: Kind): void {
    this.#widen(0, kind);
    this.#widen(1, kind);
  }

  #widen(convention: Convention, kind: Kind): void {
    this.kinds[convention] = widen(this.kinds[convention] ?? kind, kind, this.#isJson);
  }
}

/** Undefined if there are no votes, or some for each. */
function winner(voters: readonly ColumnSurvey[]): Convention | undefined {
  const backed = CONVENTIONS.filter((convention) => voters.some(({ votes }) => votes[convention] > 0));
  return backed.length === 1 ? backed[0] : undefined;
}

/** A flag decides; else the column's own cells; else the other columns of its family. */
export function conventionOf(
  column: ColumnSurvey,
  all: readonly ColumnSurvey[],
  delimiter: string | undefined,
  { decimal, dateOrder }: ImportOptions,
): Convention {
  const { family, doubt, votes } = column;
  const flag = family === 'number' ? decimal : dateOrder;
  if (flag) return flag === 'comma' || flag === 'mdy' ? 1 : 0;
  const voted = winner([column]) ?? winner(all.filter((other) => other.family === family));
  if (voted !== undefined) return voted;
  const isPlainPoint = family === 'number' && delimiter !== ';' && doubt?.text.includes('.') && votes[1] === 0;
  if (!family || !doubt || isPlainPoint) return votes[1] > votes[0] ? 1 : 0;
  const advice = family === 'number' ? '--decimal point or --decimal comma' : '--date-order dmy or --date-order mdy';
  throw new Error(
    `line ${doubt.line}, column '${column.name}': '${doubt.text}' can be read in two ways; give ${advice}`,
  );
}
