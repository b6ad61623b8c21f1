import type { JSX } from 'preact';
import type { FrameChoice } from '../../src/frames/analysis/profile/costs';
import type { ProfileSource } from '../../src/frames/analysis/profile/rangeProfile';
import { ownThreadName } from '../../src/frames/format';
import type { ProfileView } from '../../src/panel/profileMessages';
import { changeProfile } from '../navigation';
import { store } from '../store';
import { Checkbox, Dropdown, IconButton } from '../widgets';

type Choice<Value> = [value: Value, label: string];

const frameChoices: Choice<FrameChoice>[] = [
  ['all', 'All frames'],
  ['slow', 'Slow frames'],
  ['hitches', 'Hitches'],
  ['extra', 'Slow against good'],
];

/** The choices of what to profile. One that could only have a single answer is left out. */
export function ProfileBar({ view }: { view: ProfileView }): JSX.Element {
  const { frames, foldsLibraries, search, zoom } = store.request.profile;
  const { threads, hasAllocations, request } = view;
  const isMemory = request.source === 'allocations';
  const showSource = (source: ProfileSource) => changeProfile({ source, zoom: [] });
  const units: Choice<ProfileSource>[] = [
    [isMemory ? 'own' : request.source, 'Time'],
    ['allocations', 'Memory'],
  ];
  const threadChoices: Choice<ProfileSource>[] = [
    ['own', ownThreadName],
    ['all', 'All threads'],
    ...threads.map((thread): Choice<ProfileSource> => [{ thread }, thread]),
  ];
  return (
    <div class="profile-bar">
      {(hasAllocations || isMemory) && (
        <Chooser label="What to profile" choices={units} chosen={request.source} onPick={showSource} />
      )}
      {threads.length > 0 && !isMemory && (
        <Chooser
          label="Thread to profile"
          choices={threadChoices}
          chosen={request.source}
          onPick={showSource}
        />
      )}
      {!isMemory && (
        <Chooser
          label="Frames to profile"
          choices={frameChoices}
          chosen={frames}
          onPick={(choice) => changeProfile({ frames: choice })}
        />
      )}
      <input
        type="search"
        aria-label="Search functions"
        placeholder="Search"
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
    </div>
  );
}

function Chooser<Value>(props: {
  label: string;
  choices: Choice<Value>[];
  chosen: Value;
  onPick(value: Value): void;
}): JSX.Element {
  const { label, choices, chosen, onPick } = props;
  return (
    <Dropdown
      label={label}
      options={choices.map(([, text]) => text)}
      index={choices.findIndex(([value]) => JSON.stringify(value) === JSON.stringify(chosen))}
      onPick={(index) => onPick(choices[index][0])}
    />
  );
}
