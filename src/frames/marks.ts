import type { ControlValue } from '../../sdk/src/protocol/messages';
import { formatValue } from './format';
import { maxMarks } from './limits';
import type { Range } from './range';
import { firstWhere } from './search';

export interface Mark {
  atMs: number;
  label: string;
  /** For the change of a control. A drag is one change, which began at `beganMs` and ended at `atMs`. */
  change?: { name: string; value: ControlValue; beganMs: number };
}

/** Changes of one control that follow each other this closely are one change. */
const settleMs = 750;

/** Marks in order of time. */
export class Marks {
  private readonly marks: Mark[] = [];

  add(mark: Mark): void {
    this.marks.splice(this.countUpTo(mark.atMs), 0, mark);
    if (this.marks.length > maxMarks) this.marks.shift();
  }

  addChange(atMs: number, name: string, value: ControlValue): void {
    const earlier = this.in({ fromMs: atMs - settleMs, toMs: atMs }).findLast(
      (mark) => mark.change?.name === name,
    );
    if (earlier) this.marks.splice(this.marks.lastIndexOf(earlier), 1);
    const beganMs = earlier?.change?.beganMs ?? atMs;
    this.add({ atMs, label: `${name} ${formatValue(value)}`, change: { name, value, beganMs } });
  }

  in({ fromMs, toMs }: Range): Mark[] {
    const from = firstWhere(0, this.marks.length, (i) => this.marks[i].atMs >= fromMs);
    return this.marks.slice(from, this.countUpTo(toMs));
  }

  private countUpTo(ms: number): number {
    return firstWhere(0, this.marks.length, (i) => this.marks[i].atMs > ms);
  }
}
