/** graphql-js can pause neither in parsing nor in validation, so what it is given is bounded. Bulk data belongs in variables. */
import { type DocumentNode, type FieldNode, visit } from 'graphql';
import { refusal } from './errors.ts';

export const TOKENS_MAX = 200_000;
const SELECTIONS_MAX = 1000;
/** There is room for a string as large as a document. */
const QUERY_LENGTH_MAX = 20 * 2 ** 20;
/** Its lexer makes a string or a token for each. */
const SLOW_CHARACTERS_MAX = 500_000;
const SLOW_CHARACTERS = ['\\', '\n', '\r', '#'];
/** Validation prints the arguments of fields that have the same name in the answer, for each pair of them. */
const COMPARED_VALUES_MAX = 50_000;
const VALUES_PER_PAIR = 4;
/** Arguments up to this size cost about the same. */
const SMALL_VALUE_COUNT = 32;
const CHARACTERS_PER_VALUE = 64;

function tooLarge(limit: string): Error {
  return refusal('COMPLEXITY_EXCEEDED', `A query can have at most ${limit}. Send large values as variables.`);
}

export function checkText(query: string): void {
  if (query.length > QUERY_LENGTH_MAX) throw tooLarge(`${QUERY_LENGTH_MAX} characters`);
  if (query.length <= SLOW_CHARACTERS_MAX) return;
  let count = 0;
  for (const character of SLOW_CHARACTERS) {
    for (let at = query.indexOf(character); at >= 0; at = query.indexOf(character, at + 1)) {
      if (++count > SLOW_CHARACTERS_MAX) throw tooLarge(`${SLOW_CHARACTERS_MAX} escapes, comments and line breaks`);
    }
  }
}

/** The fields that have arguments, tallied by their name in the answer. */
class Namesakes {
  comparedValueCount = 0;
  readonly #siblingCounts = new Map<string, number>();
  /** A fragment can bring any two of one name together. */
  readonly #anywhere = new Map<string, { count: number; excess: number }>();

  add(name: string, parentName: string | undefined, valueCount: number): void {
    const place = `${parentName} ${name}`;
    const siblingCount = this.#siblingCounts.get(place) ?? 0;
    const earlier = this.#anywhere.get(name) ?? { count: 0, excess: 0 };
    const excess = Math.max(0, valueCount - SMALL_VALUE_COUNT);
    this.comparedValueCount +=
      siblingCount * (VALUES_PER_PAIR + valueCount - excess) + earlier.excess + earlier.count * excess;
    this.#siblingCounts.set(place, siblingCount + 1);
    this.#anywhere.set(name, { count: earlier.count + 1, excess: earlier.excess + excess });
  }
}

/** `checkDepth` is told how deep each list and object lies. */
export function checkTree(document: DocumentNode, checkDepth: (depth: number) => void): void {
  let [selectionCount, depth, valueCount] = [0, 0, 0];
  const path: string[] = [];
  const namesakes = new Namesakes();
  const nesting = { enter: (): void => checkDepth(++depth), leave: (): void => void depth-- };
  const nameOf = ({ alias, name }: FieldNode): string => (alias ?? name).value;
  visit(document, {
    ObjectValue: nesting,
    ListValue: nesting,
    SelectionSet({ selections }): void {
      selectionCount += selections.length;
    },
    Field: { enter: (node): void => void path.push(nameOf(node)), leave: (): void => void path.pop() },
    Argument: {
      enter(_node, position): void {
        if (position === 0) valueCount = 0;
      },
      leave(_node, position, siblings): void {
        if (Array.isArray(siblings) && position === siblings.length - 1)
          namesakes.add(path.at(-1) ?? '', path.at(-2), valueCount);
      },
    },
    enter(node): void {
      valueCount +=
        1 + ('value' in node && typeof node.value === 'string' ? node.value.length / CHARACTERS_PER_VALUE : 0);
    },
  });
  if (selectionCount > SELECTIONS_MAX)
    throw refusal('COMPLEXITY_EXCEEDED', `A request can have at most ${SELECTIONS_MAX} fields and fragments.`);
  if (namesakes.comparedValueCount > COMPARED_VALUES_MAX) {
    throw refusal(
      'COMPLEXITY_EXCEEDED',
      'Too many fields with arguments have the same name. Ask for each once, or give them aliases.',
    );
  }
}
