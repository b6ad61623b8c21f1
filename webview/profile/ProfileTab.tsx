import type { JSX } from 'preact';
import type { FrameChoice } from '../../src/frames/analysis/profile/costs';
import { formatMs, plural } from '../../src/frames/format';
import type { ProfileCosts, ProfileView, Summary } from '../../src/panel/messages';
import { changeProfile } from '../navigation';
import { whyNoSamples } from '../samples';
import { store } from '../store';
import { Checkbox, Dropdown, Hint, IconButton } from '../widgets';
import { FlameGraph } from './FlameGraph';
import { FunctionTable } from './FunctionTable';

const choices: [FrameChoice, string][] = [
  ['all', 'All frames'],
  ['slow', 'Slow frames'],
  ['hitches', 'Hitches'],
  ['extra', 'Slow against good'],
];

export function ProfileTab({ summary }: { summary: Summary }): JSX.Element | null {
  const { profile: view } = store;
  const { frames, foldsLibraries, search, zoom } = store.request.profile;
  if (!view) return null;
  const { counts, costs } = view;
  if (counts.good + counts.slow === 0 && !costs) {
    return <Hint>{whyNoSamples(summary) ?? 'No stack samples here yet.'}</Hint>;
  }
  return (
    <div class="profile">
      <div class="profile-bar">
        <Dropdown
          label="Frames to profile"
          options={choices.map(([, label]) => label)}
          index={choices.findIndex(([choice]) => choice === frames)}
          onPick={(index) => changeProfile({ frames: choices[index][0] })}
        />
        <input
          type="search"
          aria-label="Search functions"
          placeholder="Search functions"
          value={search}
          onInput={({ currentTarget }) => changeProfile({ search: currentTarget.value })}
        />
        <Checkbox
          checked={foldsLibraries}
          hint="Show a call into a library as one function"
          onToggle={(checked) => changeProfile({ foldsLibraries: checked, zoom: [] })}
        >
          Fold libraries
        </Checkbox>
        {zoom.length > 0 && (
          <IconButton icon="reset" label="Zoom out" onClick={() => changeProfile({ zoom: [] })} />
        )}
        {costs && (
          <span class="dim text totals" title={describe(view, costs)}>
            {describe(view, costs)}
          </span>
        )}
      </div>
      {costs ? (
        <div class="split">
          <FunctionTable costs={costs} isExtra={view.request.frames === 'extra'} />
          <FlameGraph costs={costs} request={view.request} onZoom={(path) => changeProfile({ zoom: path })} />
        </div>
      ) : (
        <Hint>{whyEmpty(view)}</Hint>
      )}
    </div>
  );
}

function describe({ request, counts }: ProfileView, { busyMs, waitingMs, isRough }: ProfileCosts): string {
  const rough = isRough ? '. Old samples are thinned, so this is rough' : '';
  if (request.frames === 'extra') {
    const more = `${formatMs(Math.abs(busyMs))} ms ${busyMs < 0 ? 'less' : 'more'}`;
    return `${plural(counts.slow, 'slow frame')}: ${more} busy than a good one${rough}`;
  }
  const count = { all: counts.good + counts.slow, slow: counts.slow, hitches: counts.hitches }[
    request.frames
  ];
  const what = plural(count, request.frames === 'hitches' ? 'hitch' : 'frame');
  return `${what}: ${formatMs(busyMs)} ms busy, ${formatMs(waitingMs)} ms waiting${rough}`;
}

function whyEmpty({ request, counts }: ProfileView): string {
  if (request.frames === 'hitches') return 'No hitch was sampled here.';
  if (counts.slow === 0) return 'No slow frame was sampled here.';
  return 'Every frame here is slow, so there is no good one to set them against. Choose “Slow frames”.';
}
