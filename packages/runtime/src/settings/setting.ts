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
  /** Where it is not the one that its name would give. */
  readonly flag?: string;
  /** Its value is never shown. */
  readonly isSecret?: boolean;
  /** It is accepted, but this engine has nothing for it to set. The description says why. */
  readonly isInert?: boolean;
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

export function decimal(initial: number, min: number, max: number, description: string): Setting<number> {
  const digits = z
    .string()
    .regex(/^\d*\.?\d+$/)
    .transform(Number);
  const schema = z.union([z.number(), digits]).pipe(z.number().min(min).max(max));
  return { default: initial, description, schema, expected: `a number from ${min} to ${max}` };
}

/** In seconds. It may be given with a unit: `1.5s`, `200ms`, `2m`. */
export function seconds(initial: number, description: string): Setting<number> {
  const form = /^(\d*\.?\d+) ?(ms|s|m)?$/;
  const withUnit = z
    .string()
    .regex(form)
    .transform((given) => {
      const [, amount, unit] = form.exec(given) ?? [];
      return Number(amount) * (unit === 'ms' ? 0.001 : unit === 'm' ? 60 : 1);
    });
  const schema = z.union([z.number(), withUnit]).pipe(z.number().min(0));
  return { default: initial, description, schema, expected: 'a time such as 1.5s or 200ms' };
}

/** Empty means unset. */
export function optionalText(description: string): Setting<string> {
  return { default: '', description, schema: z.string(), expected: 'text' };
}

/** The setting, with one of its optional properties. */
export function marked<Value>(
  marks: Pick<Setting<Value>, 'flag' | 'isSecret' | 'isInert'>,
  setting: Setting<Value>,
): Setting<Value> {
  return { ...setting, ...marks };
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
  const schema = z.string().toLowerCase().pipe(z.enum(choices));
  return { default: choices[0], description, schema, expected: `one of ${choices.join(', ')}` };
}
