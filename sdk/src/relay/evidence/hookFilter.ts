import { maxTextLength } from '../../../../protocol/limits';
import type { Site } from '../../../../protocol/messages';

/** The hooks take no stack with as many lines. */
const maxStackLines = 128;

/** V8's `at name (url:line:column)` and `at url:line:column`, and the `name@url:line:column` of the others. */
const callPattern = /^(?:\s*at (?:async )?(?:(?:new )?([^(]*) \()?|([^@]*)@)(.+):(\d+):(\d+)\)?$/;

/** The calls in the text of an error's stack, innermost first. */
export function parseStack(text: string): Site[] {
  return text.split('\n', maxStackLines).flatMap((line) => {
    const match = callPattern.exec(line.slice(0, maxTextLength));
    if (!match) return [];
    // A profiler knows a method by its own name, with no class before it.
    const name =
      (match[1] ?? match[2] ?? '')
        .replace(/ \[as .*/, '')
        .split('.')
        .at(-1) ?? '';
    return { name: /[</]/.test(name) ? '' : name, url: match[3], line: +match[4], column: +match[5] };
  });
}

/** Knows where a page's hooks lie in its scripts, so that they appear in no stack. */
export class HookFilter {
  private span?: [from: Site, to: Site];

  /** Takes the stacks of the first and the last statement of the hooks. */
  learn(fromStack: string, toStack: string): void {
    const [from, to] = [parseStack(fromStack).at(0), parseStack(toStack).at(0)];
    this.span = from && to && [from, to];
  }

  /** A stack that held only hooks, and what they called of the browser's, becomes empty. */
  withoutHooks(calls: readonly Site[]): Site[] {
    const rest = calls.filter((call) => !this.isHook(call));
    return rest.length === calls.length || rest.some(({ url }) => url) ? rest : [];
  }

  private isHook(site: Site): boolean {
    if (!this.span || site.url !== this.span[0].url) return false;
    // An offset can be placed only on the first line, where the hooks lie unless they have been bundled.
    const place = site.offset === undefined ? site : { ...site, line: 1, column: site.offset + 1 };
    return compare(place, this.span[0]) >= 0 && compare(place, this.span[1]) <= 0;
  }
}

function compare(a: Site, b: Site): number {
  return a.line - b.line || a.column - b.column;
}
