/** Finds the name that a mistyped one was probably meant to be. */
import { distance } from 'fastest-levenshtein';

const CHARACTERS_PER_EDIT = 3;
const EDITS_MAX = 3;
/** Comparing two names takes the product of their lengths. */
const NAME_LENGTH_MAX = 256;
const COMPARISONS_MAX = 5000;

/** The closest candidate, ignoring case, if it is within one edit for every three characters. The first wins a tie. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > NAME_LENGTH_MAX) return undefined;
  let comparisonCount = 0;
  const wanted = name.toLowerCase();
  let editsToBeat = Math.min(EDITS_MAX, Math.floor(wanted.length / CHARACTERS_PER_EDIT)) + 1;
  let nearest: string | undefined;
  for (const candidate of candidates) {
    if (candidate.length > NAME_LENGTH_MAX + EDITS_MAX) continue;
    const folded = candidate.toLowerCase();
    if (Math.abs(folded.length - wanted.length) >= editsToBeat) continue;
    if (++comparisonCount > COMPARISONS_MAX) break;
    const edits = isTransposition(wanted, folded) ? 1 : distance(wanted, folded);
    if (edits < editsToBeat) {
      editsToBeat = edits;
      nearest = candidate;
    }
  }
  return nearest;
}

/** Two neighbours swapped are one slip of the fingers, though Levenshtein counts two edits. */
function isTransposition(a: string, b: string): boolean {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (
    index + 1 < a.length &&
    a[index] === b[index + 1] &&
    a[index + 1] === b[index] &&
    a.slice(index + 2) === b.slice(index + 2)
  );
}
