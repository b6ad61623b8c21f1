import { parse } from '@babel/parser';
import type { Node, Program } from '@babel/types';
import { ConfigObjects, type PluginSlot, UnclearConfig } from './configObjects';
import {
  asFirstItem,
  insertion,
  lineEndOf,
  nameOf,
  parentsIn,
  rangeOf,
  type Splice,
  spliced,
} from './syntax';

const pluginModule = 'frame-stats/vite';

export const newViteConfig = `${importLine('frameStats', false)}

export default { plugins: [frameStats()] };
`;

/** Adds the plugin to every object that the config can evaluate to. Undefined if the source does not show them all. */
export function withVitePlugin(text: string): string | undefined {
  try {
    const { program } = parse(text, {
      sourceType: 'unambiguous',
      plugins: ['typescript'],
      attachComment: false,
    });
    return spliced(text, splicesFor(text, program));
  } catch (fault) {
    if (fault instanceof UnclearConfig || fault instanceof SyntaxError) return undefined;
    throw fault;
  }
}

/** What a user adds to a config that cannot be edited: a line for the top, and an entry for the plugins. */
export function linesForViteConfig(text: string): [top: string, entry: string] {
  return [importLine('frameStats', /\bmodule\.exports\b/.test(text)), 'plugins: [frameStats()]'];
}

function splicesFor(text: string, program: Program): Splice[] {
  const parents = parentsIn(program);
  const nodes = [...parents.keys()];
  const mention = nodes.find((node) => node.type === 'StringLiteral' && node.value === pluginModule);
  const importedAs = mention && localNameOf(mention, parents);
  const isCalled = nodes.some((node) => node.type === 'CallExpression' && nameOf(node.callee) === importedAs);
  // A module that is loaded in some other way than under a name is there to be used.
  if (mention && (!importedAs || isCalled)) return [];
  // Plugins that are assigned later would replace ours.
  if (nodes.some((node) => node.type === 'AssignmentExpression' && memberName(node.left) === 'plugins'))
    throw new UnclearConfig();

  const isTaken = nodes.some((node) => node.type === 'Identifier' && node.name === 'frameStats');
  const name = importedAs ?? (isTaken ? 'frameStatsPlugin' : 'frameStats');
  const { config, isCommonJs } = exportOf(text, nodes);
  const slots = new ConfigObjects(parents).slotsOf(config);
  const entries = slots.flatMap((slot) => entryIn(text, slot, `${name}()`));
  return importedAs ? entries : [...entries, importIn(text, program, importLine(name, isCommonJs))];
}

function localNameOf(moduleName: Node, parents: Map<Node, Node>): string | undefined {
  const parent = parents.get(moduleName);
  if (parent?.type === 'ImportDeclaration') return parent.specifiers.at(0)?.local.name;
  const declarator = parent && parents.get(parent);
  return declarator?.type === 'VariableDeclarator' ? nameOf(declarator.id) : undefined;
}

function exportOf(text: string, nodes: Node[]): { config: Node; isCommonJs: boolean } {
  for (const node of nodes) {
    if (node.type === 'ExportDefaultDeclaration') return { config: node.declaration, isCommonJs: false };
    if (node.type === 'ExportSpecifier' && nameOf(node.exported) === 'default')
      return { config: node.local, isCommonJs: false };
    if (node.type === 'AssignmentExpression' && sourceOf(text, node.left) === 'module.exports')
      return { config: node.right, isCommonJs: true };
  }
  throw new UnclearConfig();
}

function entryIn(text: string, slot: PluginSlot, call: string): Splice[] {
  if (slot.type === 'ObjectExpression') return [asFirstItem(text, slot, `plugins: [${call}]`)];
  if (slot.value.type === 'ArrayExpression') return [asFirstItem(text, slot.value, call)];
  // Vite flattens the list of plugins, so whatever the value is, it can be an item of a new list.
  const { from, to } = rangeOf(slot.value);
  return [insertion(from, `${slot.shorthand ? 'plugins: ' : ''}[${call}, `), insertion(to, ']')];
}

/** The line goes above the first import, in that import's style, or else below the comments that open the file. */
function importIn(text: string, program: Program, line: string): Splice {
  const first = program.body.find(({ type }) => type === 'ImportDeclaration');
  const model = first ? sourceOf(text, first) : "';";
  if (model.includes('"')) line = line.replaceAll("'", '"');
  if (!model.endsWith(';')) line = line.slice(0, -1);
  const top = /^\ufeff?((\/\/.*|#!.*|['"]use strict['"];?)\r?\n)*/.exec(text)?.[0].length ?? 0;
  return insertion(first ? rangeOf(first).from : top, line + lineEndOf(text));
}

function importLine(name: string, isCommonJs: boolean): string {
  return isCommonJs
    ? `const ${name} = require('${pluginModule}');`
    : `import ${name} from '${pluginModule}';`;
}

function memberName(node: Node): string | undefined {
  return node.type === 'MemberExpression' ? nameOf(node.property) : undefined;
}

function sourceOf(text: string, node: Node): string {
  const { from, to } = rangeOf(node);
  return text.slice(from, to);
}
