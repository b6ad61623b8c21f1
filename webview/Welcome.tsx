import type { JSX } from 'preact';
import type { Status } from '../src/panel/messages';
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
        Add Frame Stats to a Vite, Node, Rust, C, C++ or Godot project, and start the game. You see each
        change before it is made.
      </p>
      <div class="actions">
        <vscode-button onClick={act('add')}>Add to This Project</vscode-button>
        <vscode-button appearance="secondary" onClick={act('demo')}>
          Play a demo
        </vscode-button>
      </div>
    </section>
  );
}
