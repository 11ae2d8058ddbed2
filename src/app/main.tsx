import { render } from 'preact';
import { App } from './app.js';
import { createSession } from './state/session.js';

render(<App session={await createSession()} />, document.body);
