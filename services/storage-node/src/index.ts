export { Storage } from './storage.ts';
export { checkStore, checkStoreIn, type StoreReport } from './store/check.ts';
