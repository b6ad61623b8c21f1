import { maxControls } from '../../../protocol/limits';
import type { ControlValue } from '../../../protocol/messages';
import { formatValue } from '../format';
import { maxMarks } from '../limits';
import type { Range } from '../range';
import { firstWhere } from '../search';

/** The change of a control. A drag is one change, which ended at the time of its mark. */
interface ControlChange {
  name: string;
  value: ControlValue;
  beganMs: number;
}

export interface Mark {
  atMs: number;
  label: string;
  change?: ControlChange;
}

/** Changes of one control that follow each other this closely are one change. */
const settleMs = 750;

/** Marks in order of time. */
export class Marks {
  private readonly marks: Mark[] = [];

  constructor(private readonly onForget: () => void) {}

  add(mark: Mark): void {
    this.marks.splice(this.countUpTo(mark.atMs), 0, mark);
    if (this.marks.length <= maxMarks) return;
    this.marks.shift();
    this.onForget();
  }

  /** A change joins a drag only of its own run, which began at `runFromMs`. */
  addChange(atMs: number, change: ControlChange, runFromMs: number): void {
    const { marks } = this;
    const end = this.countUpTo(atMs);
    const earliestMs = Math.max(atMs - settleMs, runFromMs);
    // A drag is looked for among only so many marks, so that a flood of changes stays cheap.
    for (let i = end - 1; i >= Math.max(end - maxControls, 0) && marks[i].atMs >= earliestMs; i--) {
      const earlier = marks[i].change;
      if (earlier?.name !== change.name) continue;
      change = { ...change, beganMs: Math.min(earlier.beganMs, change.beganMs) };
      marks.splice(i, 1);
      break;
    }
    this.add({ atMs, label: `${change.name} ${formatValue(change.value)}`, change });
  }

  /** Moves the marks that lie after `ms` back to it. */
  pullBack(ms: number): void {
    for (const mark of this.marks.slice(this.countUpTo(ms))) {
      mark.atMs = ms;
      if (mark.change) mark.change.beganMs = Math.min(mark.change.beganMs, ms);
    }
  }

  in({ fromMs, toMs }: Range): Mark[] {
    const from = firstWhere(0, this.marks.length, (i) => this.marks[i].atMs >= fromMs);
    return this.marks.slice(from, this.countUpTo(toMs));
  }

  private countUpTo(ms: number): number {
    return firstWhere(0, this.marks.length, (i) => this.marks[i].atMs > ms);
  }
}
