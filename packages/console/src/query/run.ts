/** One request at a time, from its start to its outcome. */
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Api, graphqlErrorOf } from '../api/api.ts';
import { parseJson } from '../api/exact-json.ts';
import type { Language } from '../editor/editor-state.ts';

export interface Request {
  readonly language: Language;
  readonly text: string;
  /** JSON: SyndrQL's parameters, or GraphQL's variables. */
  readonly values: string;
}

/** GraphQL can give both an answer and an error. */
export interface Outcome {
  readonly answer?: { readonly value: unknown; readonly elapsedMs: number; readonly language: Language };
  readonly error?: Error;
  readonly isCancelled?: true;
}

interface Runner {
  readonly isRunning: boolean;
  readonly outcome?: Outcome;
  readonly start: (request: Request) => Promise<Outcome>;
  readonly cancel: () => void;
}

function parseValues({ language, values }: Request): unknown {
  try {
    return values.trim() ? parseJson(values) : undefined;
  } catch (error) {
    throw new Error(
      `The ${language === 'GraphQL' ? 'variables' : 'parameters'} are not JSON: ${(error as Error).message}`,
    );
  }
}

async function send(api: Api, request: Request, signal: AbortSignal): Promise<Outcome> {
  const { language, text } = request;
  if (language === 'SyndrQL') {
    const { Result, ExecutionTimeMS } = await api.reply(text, signal, parseValues(request));
    return { answer: { value: Result, elapsedMs: ExecutionTimeMS, language } };
  }
  const startMs = performance.now();
  const reply = await api.graphql(text, signal, parseValues(request));
  const answer = reply.data ? { value: reply.data, elapsedMs: performance.now() - startMs, language } : undefined;
  return { answer, error: graphqlErrorOf(reply) };
}

export function useRunner(api: Api): Runner {
  const running = useRef<AbortController | undefined>(undefined);
  const [state, setState] = useState<Pick<Runner, 'isRunning' | 'outcome'> & { database?: string }>({
    isRunning: false,
  });
  const cancel = (): void => running.current?.abort();
  useEffect(() => cancel, []);
  const start = async (request: Request): Promise<Outcome> => {
    running.current = new AbortController();
    const { signal } = running.current;
    setState({ isRunning: true });
    const outcome = await send(api, request, signal).catch(
      (error: Error): Outcome => (signal.aborted ? { isCancelled: true } : { error }),
    );
    setState({ isRunning: false, outcome, database: api.database });
    return outcome;
  };
  // A result must not pass for that of the database chosen since.
  const outcome = state.database === api.database ? state.outcome : undefined;
  return { isRunning: state.isRunning, outcome, start, cancel };
}
