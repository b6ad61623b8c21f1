import { formatMs } from '../../src/frames/format';
import type { SlowDownView } from '../../src/panel/messages';
import { markOf } from '../causeMarks';
import type { LabelBox } from './hitchLayers';
import { fill, label, labelRoom, type Drawing, xOf, yOf } from './drawing';

/** How far a bracket stands above the mean of its frames, and the length of its ends. */
const bracketPx = { gap: 9, end: 4 };

/** The chart's flags of hitches, without those that belong to a lasting slow-down. */
export function singleHitches({ view, slowDowns }: Pick<Drawing, 'view' | 'slowDowns'>): Uint8Array {
  const { frames, hitches, range } = view;
  const columnOf = (ms: number) =>
    Math.max((hitches.length * (ms - range.fromMs)) / (range.toMs - range.fromMs), 0);
  const flags = hitches.slice();
  for (const { fromMs, toMs, ownHitchMs } of slowDowns) {
    const end = Math.min(columnOf(toMs), flags.length);
    for (let column = Math.floor(columnOf(fromMs)); column < end; column++)
      if (frames.max[column] <= ownHitchMs) flags[column] = 0;
  }
  return flags;
}

/** Draws a bracket over each lasting slow-down, and gives the boxes of the labels that had room. */
export function drawSlowDowns(drawing: Drawing): LabelBox[] {
  const labels: LabelBox[] = [];
  for (const slowDown of drawing.slowDowns) {
    const [from, to] = [slowDown.fromMs, slowDown.toMs].map((ms) => Math.round(xOf(drawing, ms)));
    if (from === to) continue;
    const y = Math.max(yOf(drawing, slowDown.meanMs) - bracketPx.gap, drawing.top);
    const context = fill(drawing, drawing.theme[markOf(slowDown.typical.cause?.kind).color], 1);
    context.fillRect(from, y, to - from, 1);
    for (const x of [from, to - 1]) context.fillRect(x, y, 1, bracketPx.end);
    const text = textsOf(slowDown).find((it) => context.measureText(it).width <= to - from);
    if (!text || labels.length >= labelRoom(drawing)) continue;
    label(drawing, text, from, y - 8, drawing.theme.text);
    labels.push([from, from + context.measureText(text).width, y - 8]);
  }
  return labels;
}

/** The labels to try, the fullest first. */
function textsOf({ meanMs, typical: { cause } }: SlowDownView): string[] {
  const time = `${formatMs(meanMs)} ms`;
  return [...(cause ? [`${time} a frame  ${cause.subject ?? cause.label}`] : []), `${time} a frame`, time];
}
