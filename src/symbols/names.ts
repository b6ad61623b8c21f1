/** Reads the names of functions from the source as it was written. Lines and columns count from 1. */
import { callbackName } from '../frames/functions';

const declarations = [
  /\bfunction\s*\*?\s*([\w$]+)/,
  /^\s*(?:(?:public|private|protected|static|override|async|get|set)\s+)*\*?([\w$#]+)\s*[(<]/,
  /([\w$#]+)\s*(?::[^=(]+)?[=:]\s*(?:async\s*)?(?:function\b|\(|<|[\w$]+\s*=>)/,
];

/** Patterns for a line that opens a function or a class. Unlike `declarations`, they must tell that from a call. */
const parents = [
  declarations[0],
  /^\s*(?:(?:public|private|protected|static|override|async|get|set)\s+)*\*?(?!(?:if|for|while|switch|catch|function)\b)([\w$#]+)\s*(?:<[^(]*>)?\([^()]*\)[^()=]*\{\s*$/,
  /([\w$#]+)\s*(?::[^=(]+)?[=:]\s*(?:async\s*)?(?:function\b|\([^()]*\)[^=()]*=>|[\w$]+\s*=>)/,
  /\bclass\s+([\w$]+)/,
];

/** A minified line would make the patterns above slow, and holds no original name. */
const maxDeclarationLength = 300;
const maxLinesToParent = 1000;

/** Bundlers rename functions, and a map has no table of function names. */
export function declaredName(lines: readonly string[], line: number, runtimeName: string): string {
  const declared = namesIn(lines[line - 1]?.slice(0, maxDeclarationLength) ?? '', declarations);
  if (declared.includes(runtimeName)) return runtimeName;
  return declared.find((name) => name !== 'constructor') ?? runtimeName;
}

/** Names a nameless function after the function that it is written in, found by indentation. Empty if there is none. */
export function nameAfterParent(lines: readonly string[], line: number, column: number): string {
  const own = lines[line - 1] ?? '';
  if (own.length > maxDeclarationLength) return '';
  const nameIn = (text: string) =>
    namesIn(text.slice(0, maxDeclarationLength), parents).find((name) => name !== 'constructor');
  let name = nameIn(own.slice(0, column - 1).replace(/\bfunction\s*$/, ''));
  let indent = own.search(/\S/);
  for (let at = line - 2; !name && indent > 0 && at >= Math.max(line - maxLinesToParent, 0); at--) {
    // A line that begins by closing a bracket goes on with a list of parameters above it.
    const depth = lines[at].search(/\S/);
    if (depth < 0 || depth >= indent || /^[)/*]/.test(lines[at][depth])) continue;
    indent = depth;
    name = nameIn(lines[at]);
  }
  return name ? callbackName(name) : '';
}

function namesIn(text: string, patterns: RegExp[]): string[] {
  return patterns.flatMap((pattern) => pattern.exec(text)?.[1] ?? []);
}
