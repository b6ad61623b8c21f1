import type { JSX } from 'preact';
import type { Status } from '../src/panelData/messages';
import { act } from './store';

export function Welcome({ status }: { status: Status }): JSX.Element {
  return (
    <section class="welcome">
      <h2>No game yet</h2>
      {status.state === 'searching' ? (
        <p class="dim">Looking on {status.where}.</p>
      ) : (
        <p class="dim">
          Not looking for one.{' '}
          <button class="link" onClick={act('connect')}>
            Connect
          </button>
        </p>
      )}
      <p>
        Run <code>npm install frame-stats</code>, add three lines, and start the game.
      </p>
      <pre>
        {
          "import { startStatsServer } from 'frame-stats';\nconst stats = startStatsServer();\nstats.frame(); "
        }
        <span class="dim">{'// once in each frame'}</span>
      </pre>
      <p>
        A browser game also needs the plugin <code>frame-stats/vite</code>, or{' '}
        <code>npx frame-stats relay</code>. Any other engine can serve lines of <code>[when,duration]</code>{' '}
        on the port.
      </p>
      <vscode-button onClick={act('demo')}>Play a demo</vscode-button>
    </section>
  );
}
