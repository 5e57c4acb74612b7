export { Storage } from './storage.ts';
