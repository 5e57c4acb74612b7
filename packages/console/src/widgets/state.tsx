import type { VNode } from 'preact';

const TONES: Readonly<Record<string, string>> = {
  up: 'good',
  active: 'good',
  applied: 'good',
  receiving: 'busy',
  draining: 'busy',
  pending: 'busy',
  down: 'bad',
  failed: 'bad',
};

/** The state of a service, a session or a migration. */
export function State({ name }: { name: string }): VNode {
  return <span class={`state ${TONES[name.toLowerCase()] ?? ''}`}>{name.toLowerCase().replaceAll('_', ' ')}</span>;
}
