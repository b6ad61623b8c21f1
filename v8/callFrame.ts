import { maxNameLength, maxTextLength } from '../protocol/limits';
import { type Site, topLevelName } from '../protocol/messages';

/** A function, as V8's profilers give it. Lines and columns count from 0. */
export interface CallFrame {
  functionName: string;
  url: string;
  lineNumber: number;
  columnNumber: number;
}

/** Lets a sender apply its source maps to a site, mark it as a library's, or leave the call out. */
export type SiteReview = (site: Site) => Site | undefined;

/** The site of `line`, which counts from 1, in a function. With no line, it is where the function begins. */
export function siteOf(callFrame: CallFrame, line = 0): Site {
  const name = callFrame.functionName.slice(0, maxNameLength);
  const url = callFrame.url.slice(0, maxTextLength);
  if (!url) return { name, url, line: 0, column: 0 };
  // A script that was running before the profiler started has no line.
  const start: [number, number] = [
    Math.max(callFrame.lineNumber + 1, 1),
    Math.max(callFrame.columnNumber + 1, 1),
  ];
  const isScript = !name && start[0] === 1 && start[1] === 1;
  // A line before the function's first is that of an inlined call. On the first line, the function's column says more.
  const [atLine, column] = line > start[0] ? [line, 1] : start;
  return { name: isScript ? topLevelName : name, url, line: atLine, column, start };
}
