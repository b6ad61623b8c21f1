/** Finds what a late frame did beyond what a usual one does. Times are in ms. */
import { maxStackDepth, maxStacksPerFrame } from '../../../protocol/limits';
import type { Site, Stack } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';

export type StackTimes = Map<readonly Site[], number>;

/** A call with less of the excess than this is counted with its caller, which also bounds the stacks. */
const minShare = 1 / maxStacksPerFrame;

/** Of a stack that is too deep, these innermost calls are kept, and then the outermost. */
const keptInnerCalls = 8;

/** A call, with all that it called. A function's own time is in children of its own, one for each line. */
interface Node {
  site?: Site;
  isLine?: boolean;
  ms: number;
  usualMs: number;
  samples: number;
  children: Map<string, Node>;
}

/** The longest first. Callers are compared before callees, so that the noise in usual work cancels out. */
export function excessStacks(
  samples: readonly Sample[],
  usual: Iterable<[readonly Site[], number]>,
): Stack[] {
  const root = newNode();
  for (const { calls, duration } of samples) {
    for (const node of pathOf(root, calls, true)) {
      node.ms += duration;
      node.samples++;
    }
  }
  for (const [calls, ms] of usual) for (const node of pathOf(root, calls, false)) node.usualMs += ms;

  const totalMs = excessOfChildren(root);
  const stacks: Stack[] = [];
  const share = (node: Node, callers: Site[], ms: number) => {
    const calls = node.site ? [node.site, ...callers.slice(node.isLine ? 1 : 0)] : [];
    const scale = ms / excessOfChildren(node);
    const rest: Stack = { duration: ms, samples: node.samples, calls: shortened(calls) };
    for (const child of node.children.values()) {
      const childMs = scale * excessOf(child);
      if (!(childMs >= minShare * totalMs)) continue;
      rest.duration -= childMs;
      rest.samples -= child.samples;
      share(child, calls, childMs);
    }
    if (node !== root && rest.duration > totalMs / 1000) stacks.push(rest);
  };
  share(root, [], totalMs);
  return stacks.sort((a, b) => b.duration - a.duration).slice(0, maxStacksPerFrame);
}

/** From the outermost call to the innermost one's line, as far as the tree goes unless it may grow. */
function pathOf(root: Node, calls: readonly Site[], mayGrow: boolean): Node[] {
  const path: Node[] = [];
  const step = (key: string, fields: () => Partial<Node>) => {
    const { children } = path.at(-1) ?? root;
    if (mayGrow && !children.has(key)) children.set(key, { ...newNode(), ...fields() });
    const child = children.get(key);
    if (child) path.push(child);
    return child;
  };
  for (const site of calls.toReversed()) {
    const [line, column] = site.start ?? [site.line, site.column];
    if (!step(`${line}:${column}:${site.name}:${site.url}`, () => ({ site: { ...site, line, column } })))
      return path;
  }
  step(String(calls.at(0)?.line), () => ({ site: calls.at(0), isLine: true }));
  return path;
}

function newNode(): Node {
  return { ms: 0, usualMs: 0, samples: 0, children: new Map() };
}

function excessOf({ ms, usualMs }: Node): number {
  return Math.max(ms - usualMs, 0);
}

function excessOfChildren({ children }: Node): number {
  return [...children.values()].reduce((sum, child) => sum + excessOf(child), 0);
}

export function shortened(calls: Site[]): Site[] {
  if (calls.length <= maxStackDepth) return calls;
  return [...calls.slice(0, keptInnerCalls), ...calls.slice(keptInnerCalls - maxStackDepth)];
}
