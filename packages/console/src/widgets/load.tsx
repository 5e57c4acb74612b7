/** Data that a view reads from the server, and how it looks while it loads or after it fails. */
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { ApiError } from '../api/api.ts';
import { Failure, Spinner } from './notices.tsx';

export interface Load<Value> {
  readonly value?: Value;
  readonly error?: Error;
  readonly reload: () => void;
}

/** New `inputs` discard the value; a reload or a poll keeps it on screen until the next one comes. */
export function useLoad<Value>(
  read: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
  pollMs?: number,
): Load<Value> {
  const subject = useMemo(() => ({}), inputs);
  const [state, setState] = useState<{ subject?: object; value?: Value; error?: Error }>({});
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    const stop = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async (): Promise<void> => {
      const outcome = await read(stop.signal).then(
        (value) => ({ value, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (stop.signal.aborted) return;
      setState((last) => ({ ...(last.subject === subject && last), subject, ...outcome }));
      // Asking again would only fill the audit log.
      const isDenied = outcome.error instanceof ApiError && outcome.error.code === 'ERR_PERMISSION_DENIED';
      if (pollMs && !isDenied) timer = setTimeout(poll, pollMs);
    };
    const poll = (): void => {
      if (document.hidden) timer = setTimeout(poll, pollMs);
      else void load();
    };
    void load();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [subject, attempt]);
  return { ...(state.subject === subject && state), reload: () => setAttempt((count) => count + 1) };
}

interface LoadedProps<Value> {
  readonly load: Load<Value>;
  readonly children: (value: Value) => ComponentChildren;
}

export function Loaded<Value>({ load: { value, error, reload }, children }: LoadedProps<Value>): VNode {
  return (
    <>
      {error && (
        <Failure error={error}>
          {value !== undefined && <span class="muted">What follows may be out of date.</span>}
          <button type="button" onClick={reload}>
            Try again
          </button>
        </Failure>
      )}
      {value !== undefined ? children(value) : !error && <Spinner label="Loading…" />}
    </>
  );
}
