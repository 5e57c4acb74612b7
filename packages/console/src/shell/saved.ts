/** What the browser keeps. Its storage may be off or full, and the console then goes on without it. */
type Area = 'localStorage' | 'sessionStorage';

export function readSaved<Value>(area: Area, key: string): Value | undefined {
  try {
    return JSON.parse(window[area].getItem(`syndrdb.${key}`) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function save(area: Area, key: string, value: unknown): void {
  try {
    window[area].setItem(`syndrdb.${key}`, JSON.stringify(value ?? null));
  } catch (error) {
    console.warn(`could not save ${key}`, error);
  }
}
