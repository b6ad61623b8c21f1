import type { BoxKind, BoxLabel } from '../../src/panel/timeline/messages';
import type { Theme } from '../chart/theme';
import { colorOf } from '../widgets';

export interface BoxPaint {
  fill: string | CanvasPattern;
  /** For a box so narrow that `fill` would hardly show. */
  thin: string;
  /** For the line down the box's left side, or around it. */
  edge: string;
  /** Zones are outlined, which tells them from the functions of the same names. So is all else in high contrast. */
  isOutlined: boolean;
  text: string;
}

/** How strong a box's colour is against the page, which must leave its text easy to read. */
const tints: Partial<Record<BoxKind, number>> = {
  frame: 10,
  slow: 22,
  library: 16,
  brief: 40,
  callback: 12,
  zone: 10,
};
const usualTint = 30;

/** The paints of one theme. A function has the colour of its file, as in the flame graph. */
export class Paints {
  private readonly isHighContrast = document.body.className.includes('high-contrast');
  private readonly known = new Map<string, BoxPaint>();
  private readonly byLabel = new WeakMap<BoxLabel, BoxPaint>();

  constructor(
    readonly theme: Theme,
    private readonly context: CanvasRenderingContext2D,
  ) {}

  of(label: BoxLabel): BoxPaint {
    let paint = this.byLabel.get(label);
    if (paint) return paint;
    const color = this.colorFor(label);
    const key = `${label.kind} ${color}`;
    paint = this.known.get(key) ?? {
      ...this.colorsOf(label.kind, color),
      isOutlined: this.isHighContrast || label.kind === 'zone',
    };
    this.known.set(key, paint);
    this.byLabel.set(label, paint);
    return paint;
  }

  private colorFor({ kind, text, site }: BoxLabel): string {
    const { theme } = this;
    const named = [theme.frames, theme.work, theme.mark, theme.budget, theme.memory];
    if (kind === 'code') return named[colorOf(site?.url ?? '')];
    if (kind === 'zone') return named[colorOf(text)];
    const ofKind: Partial<Record<BoxKind, string>> = {
      hitch: theme.hitch,
      slow: theme.budget,
      gpu: theme.gpu,
      garbage: theme.memory,
      work: theme.mark,
    };
    return ofKind[kind] ?? this.mixed(theme.text, 50);
  }

  private colorsOf(kind: BoxKind, color: string): Omit<BoxPaint, 'isOutlined'> {
    const { theme } = this;
    const faint = this.mixed(theme.text, 15);
    if (kind === 'unsampled')
      return { fill: this.mixed(theme.text, 4), thin: 'transparent', edge: faint, text: theme.dim };
    if (kind === 'wait')
      return { fill: this.hatching(), thin: faint, edge: this.mixed(theme.text, 35), text: theme.dim };
    const tint = tints[kind] ?? usualTint;
    return {
      fill: this.mixed(color, tint),
      thin: this.mixed(color, 2 * tint),
      edge: kind === 'zone' ? this.mixed(color, 60) : color,
      text: theme.text,
    };
  }

  /** Mixes by painting, which works for a colour in any notation. */
  private mixed(color: string, percent: number): string {
    const pixel = canvasOf(1);
    for (const [style, alpha] of [
      [this.theme.background, 1],
      [color, percent / 100],
    ] as const) {
      Object.assign(pixel, { fillStyle: style, globalAlpha: alpha }).fillRect(0, 0, 1, 1);
    }
    return `rgb(${pixel.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
  }

  private hatching(): CanvasPattern | string {
    const size = 6;
    const tile = canvasOf(size);
    tile.fillStyle = this.theme.background;
    tile.fillRect(0, 0, size, size);
    tile.fillStyle = this.mixed(this.theme.text, 20);
    for (let at = 0; at < size; at++) tile.fillRect(at, size - 1 - at, 1, 1);
    return this.context.createPattern(tile.canvas, 'repeat') ?? this.theme.grid;
  }
}

function canvasOf(size: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  return canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
}
