import { parts } from '../../src/frames/account/parts';

/** Each is a variable of base.css. */
const colors = [
  'text',
  'dim',
  'memory',
  'grid',
  'frames',
  'work',
  'hitch',
  'budget',
  'mark',
  'counter',
  'focus',
  ...parts,
] as const;

export type ThemeColor = (typeof colors)[number];

export type Theme = Record<ThemeColor | 'background' | 'font', string>;

/** A canvas cannot use CSS variables, so each colour is resolved through an element. base.css has the fallbacks. */
export function readTheme(): Theme {
  const probe = document.body.appendChild(document.createElement('span'));
  const color = (name: string) => {
    probe.style.color = `var(--${name})`;
    return getComputedStyle(probe).color;
  };
  const resolved = Object.fromEntries(colors.map((name) => [name, color(name)]));
  const theme = { ...resolved, background: color('page'), font: getComputedStyle(probe).fontFamily } as Theme;
  probe.remove();
  return theme;
}

export function onThemeChange(listener: () => void): () => void {
  const observer = new MutationObserver(listener);
  observer.observe(document.documentElement, { attributeFilter: ['style'] });
  observer.observe(document.body, { attributeFilter: ['class'] });
  return () => observer.disconnect();
}
