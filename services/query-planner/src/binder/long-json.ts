/** An array or an object with very many members, all fixed, is made into its JSON text in steps and is then one constant. */
import { evaluateInSteps, NO_ROW } from '@syndrdb/execution';
import {
  compactJsonSteps,
  countWork,
  type Expression,
  formatAsJson,
  inSteps,
  JsonContainer,
  resumable,
  type Steps,
} from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { constant } from '../expressions.ts';
import type { Clause } from './context.ts';
import { bindExpression } from './expression.ts';
import { fixedClause, isFixed } from './fixed-values.ts';

const LONG_MEMBERS_MIN = 1024;
/** Parameters can repeat, so that the text would outgrow the command. What is longer is refused when it is computed. */
const TEXT_LENGTH_MAX = 32 * 2 ** 20;
const CHARACTERS_PER_STEP = 8192;

type Container = syntax.ArrayLiteral | syntax.ObjectLiteral;

function isContainer(node: syntax.Expression): node is Container {
  return node.kind === 'array' || node.kind === 'object';
}

function sizeOf(node: Container): number {
  return node.kind === 'array' ? node.items.length : node.entries.length;
}

function memberAt(node: Container, position: number): syntax.Expression {
  return node.kind === 'array' ? node.items[position] : node.entries[position].value;
}

/** At any depth. It stops counting once there are enough. */
function memberCount(node: Container, enough: number): number {
  let count = sizeOf(node);
  for (let position = 0; position < sizeOf(node) && count < enough; position++) {
    const member = memberAt(node, position);
    countWork(1);
    if (isContainer(member)) count += memberCount(member, enough - count);
  }
  return count;
}

class Folding {
  /** A member that is JSON already may make the whole too deep. */
  hasJsonMember = false;
  readonly #clause: Clause;
  #length = 0;
  #stepEnd = CHARACTERS_PER_STEP;

  constructor(clause: Clause) {
    this.#clause = clause;
  }

  /** Undefined if a member is not fixed, or the text is too long for a value. */
  *textOf(node: Container): Steps<string | undefined> {
    const container = new JsonContainer(node.kind === 'object');
    for (let position = 0; position < sizeOf(node); position++) {
      const member = memberAt(node, position);
      let json: string | undefined;
      if (isContainer(member)) json = yield* this.textOf(member);
      else if (member.kind === 'literal')
        json = formatAsJson(member.value, member.type === 'null' ? 'string' : member.type);
      else if (isFixed(member, this.#clause)) json = yield* this.#computedText(member);
      if (json === undefined || this.#length > TEXT_LENGTH_MAX) return undefined;
      if (node.kind === 'object') container.key = formatAsJson(node.entries[position].key, 'string');
      container.add(json);
      this.#length += container.key.length + (isContainer(member) ? 2 : json.length) + 1;
      if (this.#length < this.#stepEnd) continue;
      this.#stepEnd = this.#length + CHARACTERS_PER_STEP;
      countWork(4 * CHARACTERS_PER_STEP);
      yield;
    }
    if (container.isLarge) yield* container.prepare();
    return container.close();
  }

  *#computedText(member: syntax.Expression): Steps<string> {
    const expression = yield* resumable(() => bindExpression(member, this.#clause));
    this.hasJsonMember ||= expression.type === 'json';
    return formatAsJson(yield* evaluateInSteps(expression, NO_ROW, []), expression.type);
  }
}

function* fold(node: Container, clause: Clause): Steps<string | undefined> {
  const folding = new Folding(clause);
  const text = yield* folding.textOf(node);
  if (text === undefined || text.length > TEXT_LENGTH_MAX) return undefined;
  return folding.hasJsonMember ? yield* compactJsonSteps(text) : text;
}

/** Undefined if it is to be built when the statement runs, as most are. */
export function bindLongJson(node: Container, clause: Clause): Expression | undefined {
  const fixed = memberCount(node, LONG_MEMBERS_MIN) >= LONG_MEMBERS_MIN && fixedClause(clause);
  const text = fixed ? inSteps(node, 'text', () => fold(node, fixed)) : undefined;
  return text === undefined ? undefined : constant(text, 'json');
}
