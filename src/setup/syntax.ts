/** Edits text by the offsets in its syntax tree, so that all the rest of it stays exactly as it was. */
import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';

export interface Splice {
  from: number;
  to: number;
  text: string;
}

export function rangeOf(node: Node): { from: number; to: number } {
  return { from: node.start ?? 0, to: node.end ?? 0 };
}

export function insertion(at: number, text: string): Splice {
  return { from: at, to: at, text };
}

/** The splices must not overlap. */
export function spliced(text: string, splices: Splice[]): string {
  return splices
    .toSorted((a, b) => b.from - a.from)
    .reduce((result, { from, to, text: added }) => result.slice(0, from) + added + result.slice(to), text);
}

/** Puts `item` first in a list, spaced as the list's own first item is. */
export function asFirstItem(text: string, list: ArrayExpression | ObjectExpression, item: string): Splice {
  const at = rangeOf(list).from + 1;
  const isEmpty = (list.type === 'ArrayExpression' ? list.elements : list.properties).length === 0;
  const space = /^\s*/.exec(text.slice(at))?.[0] ?? '';
  return insertion(at, isEmpty ? item : `${space}${item},${space ? '' : ' '}`);
}

/** The name of a property or a member, unless it is computed. */
export function nameOf(key: Node): string | undefined {
  if (key.type === 'Identifier') return key.name;
  return key.type === 'StringLiteral' ? key.value : undefined;
}

/** Every node below `root`, each with its parent. */
export function parentsIn(root: Node, parents = new Map<Node, Node>()): Map<Node, Node> {
  for (const child of Object.values(root).flat() as unknown[]) {
    if (typeof (child as Node | undefined)?.type !== 'string') continue;
    parents.set(child as Node, root);
    parentsIn(child as Node, parents);
  }
  return parents;
}

export function lineEndOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}
