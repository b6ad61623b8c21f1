import jsTokens from 'js-tokens';
import { lineEndOf } from './manifests';

export const newViteConfig = `import frameStats from 'frame-stats/vite';

export default { plugins: [frameStats()] };
`;

/** A token that is neither space nor comment, and how many brackets are open after it. */
interface Word {
  value: string;
  end: number;
  depth: number;
}

/** Undefined where the config is too unusual to edit safely. */
export function withVitePlugin(text: string): string | undefined {
  if (text.includes('frame-stats/vite')) return text;
  const words = wordsOf(text);
  const open = configStart(words);
  if (open === undefined) return undefined;
  const { depth } = words[open];
  const close = words.findIndex((word, at) => at > open && word.depth < depth);
  if (close < 0) return undefined;
  const isOwn = (at: number) => at > open && at < close && words[at].depth === depth;
  const key = words.findIndex(({ value }, at) => isOwn(at) && /^['"]?plugins['"]?$/.test(value));
  // A spread could bring plugins of its own, which would replace ours or be replaced.
  if (words.some(({ value }, at) => isOwn(at) && value === '...' && at > key)) return undefined;
  if (key >= 0 && (words[key + 1]?.value !== ':' || words[key + 2]?.value !== '[')) return undefined;

  const at = key < 0 ? open : key + 2;
  const [before, after] = [text.slice(0, words[at].end), text.slice(words[at].end)];
  const entry = key < 0 ? 'plugins: [frameStats()]' : 'frameStats()';
  const space = /^\s*/.exec(after)?.[0] ?? '';
  const isEmpty = words[at + 1].depth < words[at].depth;
  const added = isEmpty ? entry : `${space}${entry},${space ? '' : ' '}`;
  return withImport(before + added + after);
}

function withImport(text: string): string {
  const line = /\bexport\s+default\b/.test(text)
    ? "import frameStats from 'frame-stats/vite';"
    : "const frameStats = require('frame-stats/vite');";
  // Directives such as `/// <reference>` count only at the top.
  return text.replace(/^\ufeff?((\/\/.*|['"]use strict['"];?)\r?\n)*/, (top) => top + line + lineEndOf(text));
}

function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  let [end, depth] = [0, 0];
  for (const { type, value } of jsTokens(text)) {
    end += value.length;
    if (type === 'Punctuator') depth += Number('([{'.includes(value)) - Number(')]}'.includes(value));
    if (!/Comment|WhiteSpace|LineTerminator/.test(type)) words.push({ value, end, depth });
  }
  return words;
}

/** The index of the brace that opens the config: one that is exported as it is, or that a function returns. */
function configStart(words: Word[]): number | undefined {
  const source = words.map(({ value }) => value.replace(/\s/g, '_')).join(' ');
  const indexAfter = (match: RegExpExecArray) =>
    source.slice(0, match.index + match[0].length).split(' ').length - 1;
  const exported = '(export default|module \\. exports =) (defineConfig \\( )?';
  const arrow = '(async )?(\\( [^()]*\\)|\\w+) (: \\w+ )?=> ';
  const direct = new RegExp(`${exported}(${arrow}\\( )?\\{`).exec(source);
  if (direct) return indexAfter(direct);
  const body = new RegExp(`${exported}${arrow}\\{`).exec(source);
  if (!body) return undefined;
  const from = indexAfter(body);
  const returns = [...words.keys()].filter((at) => at > from && words[at].value === 'return');
  const isPlain = returns.length === 1 && words[returns[0]].depth === words[from].depth;
  return isPlain && words[returns[0] + 1].value === '{' ? returns[0] + 1 : undefined;
}
