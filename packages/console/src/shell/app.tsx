/** Decides between the login form and the workspace. The token lasts as long as the tab; a password is never kept. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Login, needsLogin } from '../api/api.ts';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { LoginForm } from './login-form.tsx';
import { readSaved, save } from './saved.ts';
import { Workspace } from './workspace.tsx';

export function App(): VNode {
  const authentication = useLoad(needsLogin, []);
  const [login, setLogin] = useState(() => readSaved<Login>('sessionStorage', 'login'));
  const [hasEnded, setHasEnded] = useState(false);
  const change = (next: Login | undefined, isEnded = false): void => {
    save('sessionStorage', 'login', next);
    setLogin(next);
    setHasEnded(isEnded);
  };
  return (
    <Loaded load={authentication}>
      {(isOn) => {
        if (!isOn) return <Workspace onLoginEnded={authentication.reload} onLogOut={authentication.reload} />;
        if (!login) return <LoginForm hasEnded={hasEnded} onLogin={change} />;
        return (
          <Workspace
            key={login.token}
            login={login}
            onLoginEnded={() => change(undefined, true)}
            onLogOut={() => change(undefined)}
          />
        );
      }}
    </Loaded>
  );
}
