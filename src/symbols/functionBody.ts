import jsTokens from 'js-tokens';

/** Reading a longer function would hold up the editor. Its calls then land on its first line. */
export const maxFunctionLength = 50_000;

/** Offsets count characters from the start of the script. */
export interface FunctionBody {
  end: number;
  /** Where each name is called, and where it is only mentioned. Those within nested blocks of functions are left out. */
  called: Map<string, number[]>;
  mentioned: Map<string, number[]>;
}

const opening = new Set(['(', '[', '{']);
const closing = new Set([')', ']', '}']);
const statementWords = new Set(['const', 'let', 'var', 'export', 'class', 'return', 'if', 'for', 'while']);

interface Token {
  type: string;
  value: string;
  at: number;
}

/**
 * Reads the function that begins at `from`, which V8 puts at or just before its parameters, or else a whole script.
 * It goes by tokens alone, so that TypeScript and JSX need no parser. Undefined if the function is too long.
 */
export function functionBodyAt(text: string, from: number, isScript: boolean): FunctionBody | undefined {
  const body: FunctionBody = { end: text.length, called: new Map(), mentioned: new Map() };
  let form: 'head' | 'block' | 'expression' | 'script' = isScript ? 'script' : 'head';
  let depth = 0;
  /** The depth at which a nested function's block will open, or has. */
  let nested: { depth: number; isOpen: boolean } | undefined;
  let last: Token | undefined;

  for (const token of tokensOf(text, from)) {
    const { value, at } = token;
    const isPunctuator = token.type === 'Punctuator';
    const opens = (isPunctuator && opening.has(value)) || token.type === 'TemplateHead';
    const closes = (isPunctuator && closing.has(value)) || token.type === 'TemplateTail';
    if (form === 'head' && depth === 0) {
      if (value === '{') form = 'block';
      else if (last?.value === '=>') form = 'expression';
    } else if (form !== 'head') {
      const endsExpression = depth === 0 && (closes || /^[,;]$/.test(value) || statementWords.has(value));
      if (last && !nested?.isOpen) note(body, last, value);
      if (form === 'expression' && endsExpression) return { ...body, end: at };
      if (value === 'function') nested ??= { depth, isOpen: false };
      if (value === '{' && last?.value === '=>') nested ??= { depth, isOpen: false };
      if (value === '{' && nested?.depth === depth) nested.isOpen = true;
    }
    if (opens) depth++;
    if (closes) depth--;
    if (nested?.isOpen && nested.depth === depth) nested = undefined;
    if (form === 'block' && depth === 0) return { ...body, end: at };
    last = token;
  }
  return text.length - from <= maxFunctionLength ? body : undefined;
}

function note({ called, mentioned }: FunctionBody, { type, value, at }: Token, next: string): void {
  // V8 names the code of a regular expression after its source.
  const isPattern = type === 'RegularExpressionLiteral';
  if (!isPattern && type !== 'IdentifierName' && type !== 'PrivateIdentifier') return;
  const name = isPattern ? `RegExp: ${value.slice(1, value.lastIndexOf('/'))}` : value;
  const places = next === '(' ? called : mentioned;
  if (!places.get(name)?.push(at)) places.set(name, [at]);
}

function* tokensOf(text: string, from: number): Generator<Token> {
  let at = from;
  for (const { type, value } of jsTokens(text.slice(from, from + maxFunctionLength))) {
    if (!/Comment|WhiteSpace|LineTerminator/.test(type)) yield { type, value, at };
    at += value.length;
  }
}
