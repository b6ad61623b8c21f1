import type { ComponentChildren, JSX } from 'preact';
import type { Status, Summary } from '../src/panel/messages';
import { Icon } from './icons';
import { showWindow, togglePause } from './navigation';
import { RunChooser } from './RunChooser';
import { act, store } from './store';
import { Checkbox, IconButton } from './widgets';
import { WindowChooser } from './WindowChooser';

function stateText(status: Status, hasGame: boolean): string {
  if (status.state === 'file') return status.format;
  return {
    stopped: 'Disconnected',
    searching: hasGame ? 'Ended, waiting for a restart' : 'Looking for a game',
    live: 'Live',
    waiting: 'No frames',
    paused: 'Game paused',
    debugger: 'Stopped in the debugger',
    frozen: 'Frozen',
  }[status.state];
}

export function Toolbar(props: {
  summary: Summary;
  hasGame: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const { summary, hasGame, children } = props;
  const { status, live, choices } = summary;
  const { windowMs, pinned } = store.request;
  const name = summary.runName ?? ('name' in status ? status.name : undefined);
  // A freeze and a debugger's stop are news, which a paused chart must not hide.
  const isPaused = !!pinned && ['live', 'waiting', 'paused'].includes(status.state);
  const isEmpty = summary.runName === undefined;
  return (
    <header class="toolbar">
      <div class="game">
        {live && (
          <span class={isPaused ? 'dot' : `dot ${status.state}${summary.verdict.isOver ? ' over' : ''}`} />
        )}
        {choices > 1 ? (
          <button
            class="name chooser"
            title={`Choose one of ${choices} ${live ? 'games' : 'streams'}`}
            onClick={act('choose')}
          >
            <span>{name}</span>
            <Icon name="chevron" />
          </button>
        ) : (
          name && <span class="name">{name}</span>
        )}
        <span class={isPaused ? 'state held' : 'state'} role="status">
          {isPaused ? 'Paused' : stateText(status, hasGame)}
        </span>
        {isPaused && (
          <button class="link" onClick={togglePause}>
            Back to live
          </button>
        )}
      </div>
      {children}
      <div class="tools">
        {live?.canSample && (
          <Checkbox
            checked={live.sampling}
            onToggle={act('toggleSampling')}
            hint="Sample the game's stack, for the causes of hitches and the profile"
          >
            Find causes
          </Checkbox>
        )}
        <RunChooser summary={summary} />
        {hasGame && <WindowChooser />}
        {live && hasGame && (
          <>
            <IconButton
              icon={pinned ? 'play' : 'pause'}
              label={pinned ? 'Resume' : 'Pause'}
              hint={pinned ? 'Follow the game again' : 'Pause the chart. Frames are still collected.'}
              onClick={togglePause}
            />
            <IconButton
              icon="reset"
              label="Reset"
              hint="Reset: forget the frames so far"
              onClick={act('reset')}
            />
          </>
        )}
        {!live && (
          <IconButton
            icon="reset"
            label="Reset zoom"
            disabled={!pinned}
            onClick={() => showWindow(windowMs)}
          />
        )}
      </div>
      <div class="tools file-tools">
        {live && (
          <>
            <IconButton
              icon={live.recording ? 'stop' : 'record'}
              label={live.recording ? 'Stop recording' : 'Record'}
              hint={live.recording ? 'Stop recording' : 'Record to a file from now on'}
              onClick={act('record')}
            />
            <IconButton
              icon="save"
              label="Save"
              hint="Save the run so far as a recording"
              disabled={isEmpty}
              onClick={act('save')}
            />
          </>
        )}
        <IconButton
          icon="export"
          label="Export"
          hint="Export the run, or the selection, as a web page, CSV, a Chrome trace or a CPU profile"
          disabled={isEmpty}
          onClick={act('export')}
        />
        <IconButton
          icon="compare"
          label="Compare"
          hint="Compare the run, or the selection, with a baseline"
          disabled={isEmpty}
          onClick={act('compare')}
        />
      </div>
    </header>
  );
}
