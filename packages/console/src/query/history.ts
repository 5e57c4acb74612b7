/** What the user has typed and run, kept in the browser. Text that may hold a password is never saved. */
import { passwordStart } from '@syndrdb/syndrql/text';
import type { Language } from '../editor/editor-state.ts';
import { readSaved, save } from '../shell/saved.ts';

const ENTRIES_MAX = 100;
const SAVED_CHARACTERS_MAX = 20_000;

export interface HistoryEntry {
  readonly language: Language;
  readonly text: string;
  readonly ranAtMs: number;
}

function canSave(text: string): boolean {
  return text.length <= SAVED_CHARACTERS_MAX && passwordStart(text) === undefined;
}

export function readHistory(user: string): HistoryEntry[] {
  return readSaved('localStorage', `history.${user}`) ?? [];
}

export function addToHistory(user: string, language: Language, text: string): void {
  if (!canSave(text)) return;
  const others = readHistory(user).filter((entry) => entry.text !== text);
  save('localStorage', `history.${user}`, [{ language, text, ranAtMs: Date.now() }, ...others].slice(0, ENTRIES_MAX));
}

export function clearHistory(user: string): void {
  save('localStorage', `history.${user}`, []);
}

export function readDraft(user: string, language: Language): string {
  return readSaved('sessionStorage', `draft.${language}.${user}`) ?? '';
}

export function saveDraft(user: string, language: Language, text: string): void {
  save('sessionStorage', `draft.${language}.${user}`, canSave(text) ? text : '');
}
