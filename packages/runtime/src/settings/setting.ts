/** A setting is one entry in a table. Flags, environment variables, help and docs are all made from those tables. */
import { z } from 'zod';

export const MEBIBYTE = 1024 * 1024;

export interface Setting<Value> {
  readonly default: Value;
  readonly description: string;
  /** Accepts the value itself, or its text from a flag or a variable. */
  readonly schema: z.ZodType<Value>;
  /** What a valid value looks like, for errors and help. */
  readonly expected: string;
}

export type SettingsOf<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends Setting<infer Value> ? Value : never;
};

export function integer(initial: number, min: number, max: number, description: string): Setting<number> {
  const digits = z
    .string()
    .regex(/^-?\d+$/)
    .transform(Number);
  const schema = z.union([z.number(), digits]).pipe(z.number().int().min(min).max(max));
  return { default: initial, description, schema, expected: `a whole number from ${min} to ${max}` };
}

export function text(initial: string, description: string): Setting<string> {
  return { default: initial, description, schema: z.string().min(1), expected: 'text that is not empty' };
}

export function toggle(initial: boolean, description: string): Setting<boolean> {
  return { default: initial, description, schema: z.union([z.boolean(), z.stringbool()]), expected: 'true or false' };
}

/** The first choice is the default. */
export function choice<const Choice extends string>(
  choices: readonly [Choice, ...Choice[]],
  description: string,
): Setting<Choice> {
  return { default: choices[0], description, schema: z.enum(choices), expected: `one of ${choices.join(', ')}` };
}
