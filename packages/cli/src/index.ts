export { type Standalone, startStandalone } from './server/standalone.ts';
