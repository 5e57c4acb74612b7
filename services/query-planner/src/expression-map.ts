/** Finds what was filed under an expression that is the same as a given one, without trying all of them. */
import { countWork, type Expression, someNode } from '@syndrdb/model';
import { isSame, labelOf } from './expressions.ts';

/** So few are quicker to try one by one. */
const UNSORTED_ENTRIES_MAX = 16;
const OUTLINED_NODES_MAX = 24;
const OUTLINED_CHARACTERS_MAX = 64;
const WORK_PER_OUTLINED_NODE = 8;

type Entry<Item> = readonly [Expression, Item];

/** Equal for expressions that are the same, and seldom for others. */
function outlineOf(expression: Expression): string {
  const labels: string[] = [];
  someNode(
    expression,
    (node) => labels.push(String(labelOf(node)).slice(0, OUTLINED_CHARACTERS_MAX)) === OUTLINED_NODES_MAX,
  );
  countWork(WORK_PER_OUTLINED_NODE * labels.length);
  return labels.join();
}

export class ExpressionMap<Item> {
  readonly #first: Entry<Item>[] = [];
  #byOutline?: Map<string, Entry<Item>[]>;

  /** The earliest that was added. */
  get(expression: Expression): Item | undefined {
    const matches = ([known]: Entry<Item>): boolean => isSame(known, expression);
    return (this.#first.find(matches) ?? this.#byOutline?.get(outlineOf(expression))?.find(matches))?.[1];
  }

  add(expression: Expression, item: Item): void {
    if (this.#first.length < UNSORTED_ENTRIES_MAX) {
      this.#first.push([expression, item]);
      return;
    }
    const outline = outlineOf(expression);
    this.#byOutline ??= new Map();
    const entries = this.#byOutline.get(outline) ?? [];
    entries.push([expression, item]);
    this.#byOutline.set(outline, entries);
  }
}
