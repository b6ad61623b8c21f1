import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Control, ControlValue } from '../../protocol/messages';
import { formatValue } from '../../src/frames/format';
import { post } from '../store';
import { Checkbox, Dropdown, IconButton } from '../widgets';
import { useDraft } from './useDraft';

interface ControlProps {
  control: Control;
  label: string;
  error?: string;
  /** What the control's latest change did to the frame times. */
  effect?: string;
  disabled: boolean;
}

export function resetControl({ name, default: value }: Control): void {
  if (value !== undefined) post({ type: 'command', command: { type: 'set', name, value } });
}

export function ControlRow(props: ControlProps): JSX.Element {
  const { control, label, error, effect, disabled } = props;
  const isChanged = control.value !== control.default;
  return (
    <div class={isChanged ? 'control changed' : 'control'}>
      <span class="text" title={control.name}>
        {control.kind !== 'action' && label}
      </span>
      <div class="editor">
        <Editor {...props} />
      </div>
      {isChanged && (
        <IconButton
          icon="reset"
          label={`Reset ${control.name}`}
          hint={`Reset to ${formatValue(control.default ?? '')}`}
          disabled={disabled}
          onClick={() => resetControl(control)}
        />
      )}
      {effect && <span class="effect">{effect}</span>}
      {error && (
        <span class="error" role="alert">
          {error}
        </span>
      )}
    </div>
  );
}

function Editor({ control, label, disabled }: ControlProps): JSX.Element {
  const { name, kind, min, max, step, choices = [] } = control;
  const [value, set] = useDraft(control);
  const common = { disabled, 'aria-label': name };
  switch (kind) {
    case 'action':
      return (
        <vscode-button
          appearance="secondary"
          disabled={disabled}
          onClick={() => post({ type: 'command', command: { type: 'run', name } })}
        >
          {label}
        </vscode-button>
      );
    case 'boolean':
      return <Checkbox label={name} checked={value === true} disabled={disabled} onToggle={set} />;
    case 'choice':
      return (
        <Dropdown
          label={name}
          options={choices.map(String)}
          index={choices.findIndex((choice) => choice === value)}
          disabled={disabled}
          onPick={(index) => set(choices[index])}
        />
      );
    case 'text':
      return <Field {...common} type="text" value={value} onCommit={set} />;
    case 'color':
      return (
        <>
          <input
            {...common}
            type="color"
            value={String(value)}
            onInput={({ currentTarget }) => set(currentTarget.value)}
          />
          <Field {...common} type="text" value={value} onCommit={set} />
        </>
      );
    case 'number':
      return (
        <>
          {min !== undefined && max !== undefined && (
            <input
              {...common}
              type="range"
              style={{ '--share': (Number(value) - min) / (max - min) }}
              min={min}
              max={max}
              step={step ?? sliderStep(min, max, control.default)}
              value={Number(value)}
              onInput={({ currentTarget }) => set(currentTarget.valueAsNumber)}
            />
          )}
          <Field
            {...common}
            type="number"
            step={step ?? 'any'}
            value={value}
            onCommit={(text) => text && set(Number(text))}
          />
        </>
      );
  }
}

/** A round step of about a hundredth of the range. Whole numbers over a wide range are probably a count. */
function sliderStep(min: number, max: number, initial: ControlValue | undefined): number {
  const step = 10 ** Math.floor(Math.log10((max - min) / 100 || 1));
  return max - min >= 10 && [min, max, initial].every(Number.isInteger) ? Math.max(step, 1) : step;
}

/** What is being typed is left alone, whatever the game says meanwhile, until it is entered. */
function Field(props: {
  type: 'text' | 'number';
  step?: number | 'any';
  disabled: boolean;
  value: ControlValue | undefined;
  onCommit(text: string): void;
}): JSX.Element {
  const { value, onCommit, ...attributes } = props;
  const [typed, setTyped] = useState<string>();
  return (
    <input
      {...(attributes as { type: 'text' })}
      value={typed ?? String(value)}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onBlur={() => setTyped(undefined)}
      onChange={({ currentTarget }) => {
        onCommit(currentTarget.value);
        setTyped(undefined);
      }}
    />
  );
}
