/** Numbers as the panel, the status bar and the command line all write them. */

export function formatFps(fps: number): string {
  return fps.toFixed(fps >= 99.95 ? 0 : 1);
}

/** Three significant digits, without the unit. */
export function formatMs(ms: number): string {
  if (ms >= 99.95) return formatCount(Math.round(ms));
  return ms.toFixed(ms >= 9.995 ? 1 : ms >= 0.0995 || ms === 0 ? 2 : 3);
}

export function formatSeconds(ms: number): string {
  return (ms / 1000).toFixed(1);
}

/** Without the sign. It never rounds to none or to all. */
export function formatPercent(percent: number): string {
  if (percent > 0 && percent < 0.1) return '<0.1';
  if (percent > 99 && percent < 100) return Math.min(percent, 99.9).toFixed(1);
  return percent.toFixed(percent > 0 && percent < 0.95 ? 1 : 0);
}

export function formatCount(count: number): string {
  // toLocaleString would load locale data on first use, which takes tens of ms.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** For a value of any size, such as a counter's. */
export function formatNumber(value: number): string {
  return Math.abs(value) >= 1000 ? formatCount(Math.round(value)) : String(Number(value.toPrecision(4)));
}

/** With its unit, in powers of a thousand. */
export function formatBytes(bytes: number): string {
  const power = Math.min(Math.max(Math.floor(Math.log10(bytes / 0.9995) / 3), 0), 3);
  const size = bytes / 1000 ** power;
  return `${formatNumber(Number(size.toFixed(size < 9.95 && power > 0 ? 1 : 0)))} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : noun.endsWith('h') ? 'es' : 's'}`;
}

/** A moment in a run: `1:05`, `1:05.25` or `1:02:03`. */
export function formatClock(ms: number, decimals = 0): string {
  const seconds = Number((Math.abs(ms) / 1000).toFixed(decimals));
  const minutes = Math.floor(seconds / 60);
  const head =
    minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  const tail = (seconds % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  return `${ms < 0 && seconds > 0 ? '−' : ''}${head}:${tail}`;
}

export function formatValue(value: number | boolean | string): string {
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return typeof value === 'number' ? formatNumber(value) : value;
}

/** Where threads are listed, the one that makes the frames goes by this name. */
export const ownThreadName = 'Game thread';

/** The name of a zone or a counter, with its thread unless that is the game's own. */
export function onThread(name: string, thread: string | undefined): string {
  return thread === undefined ? name : `${name} (${thread})`;
}

/** With a sign, unless it rounds to nothing. */
export function signed(value: number, format: (value: number) => string): string {
  const digits = format(Math.abs(value));
  return /[1-9]/.test(digits) ? `${value < 0 ? '−' : '+'}${digits}` : digits;
}
