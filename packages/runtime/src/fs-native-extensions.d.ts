/** Pinned to 1.5.1, which ships no types: 1.6 crashes Node 20 as it loads. */
declare module 'fs-native-extensions' {
  /** Takes an exclusive lock on the whole file or a range of it, or returns false if another descriptor holds one. */
  export function tryLock(descriptor: number, offset?: number, length?: number): boolean;
}
