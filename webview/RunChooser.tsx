import type { JSX } from 'preact';
import { formatFps } from '../src/frames/format';
import type { Summary } from '../src/panel/messages';
import { showRange, showWindow } from './navigation';
import { store } from './store';
import { Dropdown } from './widgets';

/** Shows one run of several. A live game's newest run goes on growing, so choosing that follows the game. */
export function RunChooser({ summary: { runs, live } }: { summary: Summary }): JSX.Element | null {
  if (runs.length < 2) return null;
  const inScope = runs.filter(({ isInScope }) => isInScope);
  const namesDiffer = runs.some(({ name }) => name !== runs[0].name);
  const labels = runs.map(({ run, name, startedAt, averageFps }) =>
    [
      `Run ${run}`,
      namesDiffer && name,
      live ? startedAt && new Date(startedAt).toTimeString().slice(0, 8) : `${formatFps(averageFps)} FPS`,
    ]
      .filter(Boolean)
      .join(', '),
  );
  const pick = (index: number) => {
    if (index === 0 && live)
      showRange({ fromMs: runs[0].range.fromMs, toMs: runs[runs.length - 1].range.toMs });
    else if (index === 0) showWindow('run');
    else if (live && index === runs.length) showWindow(store.request.windowMs);
    else showRange(runs[index - 1].range);
  };
  return (
    <Dropdown
      label="Run"
      options={['All runs', ...labels]}
      index={inScope.length === 1 ? runs.indexOf(inScope[0]) + 1 : 0}
      onPick={pick}
    />
  );
}
