/** Valid input, changed a little, reaches much further into a parser than noise does. */

/** One to three edits of a list: an item is dropped, repeated, or replaced by or joined by one of `spares`; or the rest is cut. */
export function mutated(dice, items, spares) {
  const result = [...items];
  for (let count = 1 + dice.below(3); count > 0; count--) {
    const at = dice.below(result.length + 1);
    dice.choose(
      () => result.splice(at, 1),
      () => result.splice(at, 0, ...result.slice(at, at + 1 + dice.below(4))),
      () => result.splice(at, 0, dice.pick(spares)),
      () => result.splice(at, 1, dice.pick(spares)),
      () => result.splice(at, 1, dice.pick(spares)),
      () => dice.oneIn(4) && result.splice(at),
    );
  }
  return result;
}

/** FUZZ_SEED and FUZZ_SCALE give other and longer runs. */
export const SEED = Number(process.env.FUZZ_SEED ?? 1);
export const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
