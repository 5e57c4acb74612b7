/** What a view shows in place of data. */
import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '../api/api.ts';

export function Spinner({ label }: { label: string }): VNode {
  return (
    <p class="spinner" role="status">
      {label}
    </p>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({ error, children }: { error: Error; children?: ComponentChildren }): VNode {
  return (
    <div class="notice failure" role="alert">
      <span class="grow">{error.message}</span>
      {error instanceof ApiError && error.code && <code>{error.code}</code>}
      {children}
    </div>
  );
}
