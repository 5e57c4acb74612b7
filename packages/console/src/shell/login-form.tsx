import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Login, logIn } from '../api/api.ts';
import { Failure } from '../widgets/notices.tsx';

export function LoginForm({ hasEnded, onLogin }: { hasEnded: boolean; onLogin: (login: Login) => void }): VNode {
  const [state, setState] = useState<{ isWaiting?: true; error?: Error }>({});
  const user = useRef<HTMLInputElement>(null);
  useEffect(() => user.current?.focus(), []);
  const submit = (form: FormData): void => {
    setState({ isWaiting: true });
    logIn(String(form.get('user')), String(form.get('password'))).then(onLogin, (error: Error) => setState({ error }));
  };
  return (
    <main class="login">
      <form
        class="card"
        onSubmit={(event) => {
          event.preventDefault();
          submit(new FormData(event.currentTarget));
        }}
      >
        <h1 class="brand">SyndrDB</h1>
        {hasEnded && <p role="status">Your login has ended. Log in again.</p>}
        <label>
          User
          <input ref={user} name="user" autocomplete="username" required />
        </label>
        <label>
          Password
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        {state.error && <Failure error={state.error} />}
        <button type="submit" class="primary" disabled={state.isWaiting}>
          {state.isWaiting ? 'Logging in…' : 'Log in'}
        </button>
      </form>
    </main>
  );
}
