import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Site } from '../protocol/messages';
import { whereOf } from '../src/frames/functions';
import { Icon, type IconName } from './icons';
import { post, store } from './store';

export function IconButton(props: {
  icon: IconName;
  label: string;
  hint?: string;
  disabled?: boolean;
  onClick(): void;
}): JSX.Element {
  const { icon, label, hint = label, disabled, onClick } = props;
  return (
    <button class="icon-button" aria-label={label} title={hint} disabled={disabled} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

/** The toolkit also fires `change` when its state is set from here, which is no request from the user. */
export function Checkbox(props: {
  checked: boolean;
  disabled?: boolean;
  label?: string;
  hint?: string;
  onToggle(checked: boolean): void;
  children?: ComponentChildren;
}): JSX.Element {
  const { checked, disabled, label, hint, onToggle, children } = props;
  return (
    <vscode-checkbox
      checked={checked}
      disabled={!!disabled}
      title={hint}
      onChange={({ currentTarget }) => currentTarget.checked !== checked && onToggle(currentTarget.checked)}
    >
      {children ?? <span class="unseen">{label}</span>}
    </vscode-checkbox>
  );
}

export function Dropdown(props: {
  label: string;
  options: string[];
  index: number;
  disabled?: boolean;
  onPick(index: number): void;
}): JSX.Element {
  const { label, options, index, disabled, onPick } = props;
  const element = useRef<HTMLElement & { value: string }>(null);
  // The value is set on every render, since the game may have turned down what the user picked.
  useLayoutEffect(() => {
    if (element.current && !element.current.hasAttribute('open')) element.current.value = String(index);
  });
  return (
    <vscode-dropdown
      ref={element}
      key={options.join()}
      aria-label={label}
      // A list that opened upwards would be cut off by the tab that holds it.
      position="below"
      disabled={!!disabled}
      onChange={({ currentTarget }) => onPick(Number(currentTarget.value))}
    >
      {options.map((option, i) => (
        <vscode-option value={String(i)} selected={i === index}>
          {option}
        </vscode-option>
      ))}
    </vscode-dropdown>
  );
}

export function canOpen(site: Site | undefined): site is Site {
  return !!site?.url && !/^(node|bun|ext|wasm):/.test(site.url);
}

export function openSite(site: Site | undefined): void {
  if (canOpen(site)) post({ type: 'open', site });
}

/** Whether the site's file has gained or lost lines since the game started, so that its line number is stale. */
export function hasMoved({ url }: Site): boolean {
  const path = `/${url.replace(/\?.*/, '').replaceAll('\\', '/')}`;
  return !!store.summary?.live?.movedFiles.some((file) => path.endsWith(`/${file}`));
}

/** Such as `navMesh.ts:21`. */
export function placeOf(site: Site): string {
  const { url, line } = site;
  const file =
    url
      .replace(/[?#].*/, '')
      .split(/[\\/]/)
      .at(-1) ?? '';
  return line ? `${file}:${line}${hasMoved(site) ? ' before your edits' : ''}` : file;
}

/** A link that opens a site in the editor. It is a button, so that no text from a game ever becomes an address. */
export function SiteLink({ site, children }: { site?: Site; children: ComponentChildren }): JSX.Element {
  if (!canOpen(site)) return <span>{children}</span>;
  return (
    <button class="link" title={`Open ${whereOf(site)}`} onClick={() => openSite(site)}>
      {children}
    </button>
  );
}

/** A function or a cause, with its file, in a row that opens it. */
export function Named(props: { label: string; site?: Site; isPlain?: boolean }): JSX.Element {
  const { label, site, isPlain } = props;
  return (
    <span title={[label, whereOf(site)].filter(Boolean).join('\n')}>
      <span class={canOpen(site) && !isPlain ? 'link' : undefined}>{label}</span>{' '}
      <span class="dim">{site && placeOf(site)}</span>
    </span>
  );
}

/** What a tab says when it has nothing to show. */
export function Hint({ children }: { children: ComponentChildren }): JSX.Element {
  return <p class="hint">{children}</p>;
}

const colorCount = 5;

/** The same zone or file has the same colour everywhere. */
export function colorOf(name: string): number {
  return [...name].reduce((hash, char) => (hash * 31 + char.charCodeAt(0)) % 9973, 0) % colorCount;
}
