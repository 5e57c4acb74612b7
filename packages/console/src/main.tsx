/** The console: a page that uses the gateway's public HTTP API, with the login and rights of whoever opens it. */
import { render } from 'preact';
import { App } from './shell/app.tsx';
import { applyTheme, savedTheme } from './shell/theme.tsx';

applyTheme(savedTheme());
render(<App />, document.body);
