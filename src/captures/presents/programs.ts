/** What the name of a surface says of it. */
import { advice } from '../../frames/advice';
import { CaptureError, excerpt } from '../error';
import type { Present, PresentTarget } from './present';
import type { ReadResult } from '../reader';

/** Chooses one stream of a file that interleaves several, and feeds its frames on. */
export interface StreamPicker {
  /** Gives the function that takes a surface's rows. It is called once for each surface. */
  open(surface: PresentTarget): (present: Present) => void;
  finish(): Omit<ReadResult, 'format'>;
}

/** A swap chain with fewer rows than this is a stray, and continues no other. */
export const minJoinedRows = 5;

export const joinedNote =
  'The game made a new swap chain, as on a change of resolution. Its frames go on in one run.';

const maxNamesInMessage = 8;

/** Programs that often draw beside a game. Browsers are not among them, since a game may run in one. */
const desktop =
  /^(windowsterminal|conhost|openconsole|explorer|taskmgr|code|devenv|discord|steam|steamwebhelper|obs64|presentmon|capframex|nvidia overlay)\.exe$/i;

export function idOf({ application, processId, address }: PresentTarget): string {
  return `${application}:${processId}:${address}`;
}

export function isCompositor({ application }: PresentTarget): boolean {
  return application.toLowerCase() === 'dwm.exe';
}

export function isDesktop({ application }: PresentTarget): boolean {
  return desktop.test(application);
}

export function isSameProcess(a: PresentTarget, b: PresentTarget): boolean {
  return a.application === b.application && a.processId === b.processId;
}

/** PresentMon writes an address of zero for presents whose swap chain it could not tell. */
export function mayContinue(next: PresentTarget, last: PresentTarget): boolean {
  const isKnown = ({ address }: PresentTarget) => /[1-9a-f]/i.test(address);
  return isSameProcess(next, last) && (next.address === last.address || (isKnown(next) && isKnown(last)));
}

export function isCalled(surface: PresentTarget, wanted: string): boolean {
  const names = [idOf(surface), surface.application, surface.processId];
  return names.some((name) => name.toLowerCase() === wanted.toLowerCase());
}

export function noSuchStream(wanted: string, ids: string[]): CaptureError {
  return new CaptureError(
    `The file has no stream ${excerpt(wanted)}. Choose one of: ${listed(ids) || 'none'}.`,
  );
}

export function othersNote(shown: PresentTarget, others: PresentTarget[]): string {
  const nameOf = (other: PresentTarget) =>
    other.application === shown.application ? idOf(other) : other.application || 'unnamed';
  return (
    `The figures are of ${idOf(shown)} alone. The file also has frames of ${listed(others.map(nameOf))}: ` +
    advice('chooseStream')
  );
}

function listed(names: string[]): string {
  return [...new Set(names)].slice(0, maxNamesInMessage).join(', ');
}
