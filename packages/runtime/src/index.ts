export * from './host.ts';
export * from './http-server.ts';
export * from './listen.ts';
export * from './logger.ts';
export type { Setting } from './settings/setting.ts';
export { MEBIBYTE } from './settings/setting.ts';
export * from './settings/settings.ts';
export * from './startup-error.ts';
export * from './timing.ts';
