import type { JSX } from 'preact';
import type { Control } from '../../protocol/messages';
import type { Effect } from '../../src/frames/session/effects';
import type { Summary } from '../../src/panel/messages';
import { act } from '../store';
import { Checkbox, Hint } from '../widgets';
import { ControlRow, resetControl } from './ControlRow';

function groupOf({ name }: Control): string {
  return name.slice(0, Math.max(name.lastIndexOf('/'), 0));
}

export function ControlsTab({
  summary,
  controls,
  effects,
}: {
  summary: Summary;
  controls: Control[];
  effects: Effect[];
}): JSX.Element {
  const { live, status } = summary;
  if (controls.length === 0 && effects.length > 0) return <Effects effects={effects} />;
  if (controls.length === 0) {
    return (
      <Hint>
        Tune the running game with <code>{"stats.control('gravity', 9.8, { min: 0, max: 20 })"}</code> and{' '}
        <code>stats.action('spawn wave', fn)</code>.
      </Hint>
    );
  }
  const isOffline = !live || !('name' in status);
  const errors = new Map(live?.controlErrors);
  const changed = controls.filter((control) => control.value !== control.default);
  const groups = [...new Set(['', ...controls.map(groupOf)])];
  return (
    <div class="pane controls">
      {groups.map((group) => (
        <div key={group}>
          {group && <h2>{group}</h2>}
          {controls
            .filter((control) => groupOf(control) === group)
            .map((control) => (
              <ControlRow
                key={`${control.kind} ${control.name}`}
                control={control}
                label={control.name.slice(group ? group.length + 1 : 0)}
                error={errors.get(control.name)}
                effect={effects
                  .find(({ name }) => name === control.name)
                  ?.text.slice(control.name.length + 1)}
                disabled={isOffline}
              />
            ))}
        </div>
      ))}
      {effects.length === 0 && live && (
        <p class="dim">Change a control to see the mean frame time before and after.</p>
      )}
      {live && (
        <div class="tuning">
          <vscode-button appearance="secondary" disabled={changed.length === 0} onClick={act('copyValues')}>
            Copy changes as JSON
          </vscode-button>
          <vscode-button
            appearance="secondary"
            disabled={isOffline || changed.length === 0}
            onClick={() => changed.forEach(resetControl)}
          >
            Reset all
          </vscode-button>
          <Checkbox checked={live.reapply} onToggle={act('toggleReapply')}>
            Apply again on restart
          </Checkbox>
        </div>
      )}
    </div>
  );
}

/** For an earlier run, whose controls are gone. */
function Effects({ effects }: { effects: Effect[] }): JSX.Element {
  return (
    <div class="pane">
      <h2>Changes in this run</h2>
      {effects.map(({ text }) => (
        <p class="effect">{text}</p>
      ))}
    </div>
  );
}
