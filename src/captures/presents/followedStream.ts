import { sources } from '../../frames/stream/sources';
import { Feed } from '../feed';
import type { ReadResult, Sink } from '../reader';
import { PresentFrames } from './frames';
import type { Present, PresentTarget } from './present';
import * as programs from './programs';

/** A surface is followed once it has drawn this many rows while the one before it drew none. */
const takeoverRows = 30;

interface Candidate {
  surface: PresentTarget;
  rows: Present[];
}

/** Follows one program of a file that is still being written, through new swap chains and restarts. */
export class FollowedStream implements programs.StreamPicker {
  private readonly feed: Feed;
  private readonly frames: PresentFrames;
  private readonly candidates: Candidate[] = [];
  /** The candidates that have drawn since the followed one last drew. */
  private readonly waiting = new Set<Candidate>();
  private followed?: Candidate;

  constructor(
    fileName: string,
    private readonly wanted: string | undefined,
    sink: Sink,
  ) {
    this.feed = new Feed(fileName, sources.tool, sink);
    this.frames = new PresentFrames(this.feed);
  }

  open(surface: PresentTarget): (present: Present) => void {
    const candidate: Candidate = { surface, rows: [] };
    let drawn = 0;
    this.candidates.push(candidate);
    return (present) => {
      if (candidate === this.followed) return this.addFollowed(present);
      if (candidate.rows.length < takeoverRows) candidate.rows.push(present);
      this.waiting.add(candidate);
      if (candidate.rows.length === takeoverRows && this.mayFollow(surface)) this.follow(candidate);
      else if (++drawn === 4 * takeoverRows) this.mention(surface);
    };
  }

  finish(): Omit<ReadResult, 'format'> {
    const { followed, wanted } = this;
    const busiest = [...this.waiting].sort((a, b) => b.rows.length - a.rows.length);
    const last =
      busiest.find(({ surface }) => this.mayFollow(surface)) ??
      (followed || wanted ? undefined : busiest.at(0));
    if (last && (!followed || last.rows.length >= programs.minJoinedRows)) this.follow(last);
    this.frames.flush();
    this.feed.end();
    if (this.followed || wanted === undefined) return { warnings: [] };
    throw programs.noSuchStream(
      wanted,
      this.candidates.map(({ surface }) => programs.idOf(surface)),
    );
  }

  private addFollowed(present: Present): void {
    if (this.waiting.size > 0) this.forgetWaiting();
    this.frames.add(present);
  }

  private forgetWaiting(): void {
    for (const candidate of this.waiting) candidate.rows = [];
    this.waiting.clear();
  }

  private mayFollow(surface: PresentTarget): boolean {
    const { wanted } = this;
    const now = this.followed?.surface;
    if (wanted !== undefined && !programs.isCalled(surface, wanted.replace(/\+\d+$/, ''))) {
      return !!now && /\+\d+$/.test(wanted) && programs.mayContinue(surface, now);
    }
    if (!now) return wanted !== undefined || !(programs.isCompositor(surface) || programs.isDesktop(surface));
    return programs.isSameProcess(surface, now)
      ? programs.mayContinue(surface, now)
      : surface.application === now.application;
  }

  private follow(next: Candidate): void {
    const { rows, surface } = next;
    if (this.followed && programs.isSameProcess(surface, this.followed.surface)) {
      this.feed.warn(programs.joinedNote);
    } else {
      this.frames.flush();
      this.feed.restart(surface.application ? { name: surface.application } : {});
    }
    this.followed = next;
    this.forgetWaiting();
    for (const present of rows) this.frames.add(present);
  }

  private mention(other: PresentTarget): void {
    if (!this.followed || this.wanted !== undefined || programs.isCompositor(other)) return;
    this.feed.warn(programs.othersNote(this.followed.surface, [other]));
  }
}
