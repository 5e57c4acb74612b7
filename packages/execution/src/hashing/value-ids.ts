/** Numbers the distinct values of one column from 0, in order of appearance. NULL is a value like any other. */
import { DictionaryVector, NumberVector, type Value, type ValueType, type Vector } from '@syndrdb/model';
import { matchKey } from '../expressions/match-key.ts';
import { bytesOfValue } from '../memory/budget.ts';
import { ABSENT, NumberTable } from './number-table.ts';

const UNSEEN = -2;
const MAP_ENTRY_BYTES = 40;

/** Stops at a code that has no id yet, and returns its row. A loop without calls is several times faster. */
function translate(codes: Uint16Array, idByCode: Int32Array, ids: Int32Array, start: number): number {
  let row = start;
  for (; row < ids.length; row++) {
    const id = idByCode[codes[row]];
    if (id === UNSEEN) break;
    ids[row] = id;
  }
  return row;
}

/** Throughout, a new value gets the next id if `adds`, and is `ABSENT` otherwise. */
export class ValueIds {
  size = 0;
  readonly #numbers = new NumberTable();
  readonly #others = new Map<Value, number>();
  #otherBytes = 0;
  #nullId = ABSENT;
  /** For the last dictionary, since the next batch mostly has the same. */
  #translation?: { readonly entries: readonly Value[]; readonly adds: boolean; readonly idByCode: Int32Array };

  get bytes(): number {
    return this.#numbers.bytes + this.#otherBytes;
  }

  /** Fills `ids` with those of the vector's first values. */
  identify(vector: Vector, type: ValueType, adds: boolean, ids: Int32Array): void {
    if (adds && this.#translation?.adds === false) this.#translation = undefined;
    if (vector instanceof NumberVector) this.#identifyNumbers(vector.numbers, adds, ids);
    else if (vector instanceof DictionaryVector) this.#identifyCodes(vector, type, adds, ids);
    else for (let row = 0; row < ids.length; row++) ids[row] = this.#idOf(matchKey(vector.get(row), type), adds);
  }

  idOfNumber(number: number, adds: boolean): number {
    const id = this.#numbers.get(number);
    if (id !== ABSENT || !adds) return id;
    this.#numbers.add(number, this.size);
    return this.size++;
  }

  #identifyNumbers(numbers: Float64Array, adds: boolean, ids: Int32Array): void {
    const table = this.#numbers;
    for (
      let row = table.getWhileKnown(numbers, ids, 0);
      row < ids.length;
      row = table.getWhileKnown(numbers, ids, row + 1)
    ) {
      const number = numbers[row];
      ids[row] = Number.isNaN(number) ? this.#idOfNull(adds) : adds ? this.idOfNumber(number, true) : ABSENT;
    }
  }

  #identifyCodes({ codes, entries }: DictionaryVector, type: ValueType, adds: boolean, ids: Int32Array): void {
    if (this.#translation?.entries !== entries || this.#translation.adds !== adds)
      this.#translation = { entries, adds, idByCode: new Int32Array(entries.length).fill(UNSEEN) };
    const { idByCode } = this.#translation;
    for (let row = translate(codes, idByCode, ids, 0); row < ids.length; row = translate(codes, idByCode, ids, row))
      idByCode[codes[row]] = this.#idOf(matchKey(entries[codes[row]], type), adds);
  }

  #idOfNull(adds: boolean): number {
    if (adds && this.#nullId === ABSENT) this.#nullId = this.size++;
    return this.#nullId;
  }

  #idOf(key: Value, adds: boolean): number {
    if (typeof key === 'number') return this.idOfNumber(key, adds);
    if (key === null) return this.#idOfNull(adds);
    const id = this.#others.get(key);
    if (id !== undefined || !adds) return id ?? ABSENT;
    this.#others.set(key, this.size);
    this.#otherBytes += MAP_ENTRY_BYTES + bytesOfValue(key);
    return this.size++;
  }
}
