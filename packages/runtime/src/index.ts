export * from './host.ts';
export * from './logger.ts';
export { MEBIBYTE } from './settings/setting.ts';
export * from './settings/settings.ts';
export * from './timing.ts';
