/** Changing the case of a long text, a chunk at a time. */
import type { Steps } from '@syndrdb/model';
import { chunksOf } from './code-points.ts';
import { TextBuilder } from './text-builder.ts';

const DECISIVE = /\P{Case_Ignorable}/u;

/** Lower case, but for the two letters whose lower case would depend on their place or change the length. */
export function foldCase(text: string): string {
  return (/[İΣς]/.test(text) ? text.replaceAll('İ', 'i').replace(/[Σς]/g, 'σ') : text).toLowerCase();
}

export function* foldCaseInSteps(text: string): Steps<string> {
  let folded = '';
  for (const chunk of chunksOf(text)) {
    if (folded !== '') yield;
    folded += foldCase(chunk);
  }
  return folded;
}

export function* upperInSteps(text: string): Steps<string> {
  const builder = new TextBuilder();
  for (const chunk of chunksOf(text)) {
    builder.add(chunk.toUpperCase());
    yield;
  }
  return builder.finish();
}

/** A Σ becomes ς after a letter and before none, however many accents lie between, so each chunk is shown its neighbours. */
export function* lowerInSteps(text: string): Steps<string> {
  const chunks = [...chunksOf(text)];
  const followers = new Array<string>(chunks.length).fill('');
  let hasSigma = false;
  for (let index = chunks.length - 1; index >= 0; index--) {
    hasSigma ||= chunks[index].includes('Σ');
    if (index > 0) followers[index - 1] = DECISIVE.exec(chunks[index])?.[0] ?? followers[index];
    yield;
  }
  const builder = new TextBuilder();
  let leader = '';
  for (const [index, chunk] of chunks.entries()) {
    const follower = hasSigma ? followers[index] : '';
    const lower = (leader + chunk + follower).toLowerCase();
    builder.add(lower.slice(leader.length, lower.length - follower.toLowerCase().length));
    if (hasSigma) leader = `${leader}${chunk}Σ`.toLowerCase().endsWith('ς') ? 'a' : '';
    yield;
  }
  return builder.finish();
}
