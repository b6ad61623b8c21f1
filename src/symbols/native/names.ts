import { maxNameLength } from '../../../protocol/limits';
import { callbackName } from '../../frames/functions';

/** Rust's older mangling, which tools undo only as far as it looks like C++'s. */
const rustEscapes: Record<string, string> = {
  SP: '@',
  BP: '*',
  RF: '&',
  LT: '<',
  GT: '>',
  LP: '(',
  RP: ')',
  C: ',',
};

/** An operator's name, whose brackets must survive while all other brackets are removed. */
const operatorPattern = /\boperator ?(\(\)|\[\]|[-+*/%^&|~!=<>,]+| (?:new|delete)(?:\[\])?)/;

/** From here on, a name is that of a lambda or a closure inside the function before it. */
const closurePattern = /::(\{|'lambda|\$_\d).*/;

/**
 * A demangled C++ or Rust name as a developer would say it: with its namespace and class, and without its
 * parameters, template arguments and hash. A closure is named as a callback of the function that it is written in.
 */
export function shortName(symbol: string): string {
  const plain = unescapeRust(symbol)
    .replace(/(\.(cold|part|isra|constprop|llvm|lto_priv)\b|::h[\da-f]{16}\b| \[clone | \(\.|@).*/, '')
    .replace(/\(anonymous namespace\)::|\[abi:\w+\]/g, '');
  const operator = operatorPattern.exec(plain)?.[0];
  const bare = withoutBrackets(withoutTraits(plain).replace(operatorPattern, 'operator'));
  const path = bare
    .replace(closurePattern, '')
    .replace(/( (const|volatile|&&?))+(?=::|$)/g, '')
    .replace(/:{3,}/g, '::')
    .replace(/::$/, '');
  // What stands before a space is a template's return type.
  const name = (path.includes('operator ') ? path : path.trim().split(' ').pop()) || symbol;
  const whole = operator ? name.replace(/\boperator$/, operator) : name;
  return (closurePattern.test(bare) ? callbackName(whole) : whole).slice(-maxNameLength);
}

function unescapeRust(symbol: string): string {
  if (!/::h[\da-f]{16}\b/.test(symbol)) return symbol;
  return symbol
    .replace(/(^|::)_\$/g, '$1$')
    .replaceAll('..', '::')
    .replace(/\$(u[\da-f]{2}|[A-Z]{1,2})\$/g, (escape, code: string) =>
      code[0] === 'u' ? String.fromCharCode(parseInt(code.slice(1), 16)) : (rustEscapes[code] ?? escape),
    );
}

/** Rust's `<Type as Trait>::method` and `<Type>::method` become `Type::method`. */
function withoutTraits(name: string): string {
  const [, type, rest] = /^<[&*]?(?:mut |dyn )?([\w:]*)(.*)/.exec(name) ?? [];
  if (rest === undefined) return name;
  // A slice or a type parameter has no path of its own, so the trait's says more.
  return `${type.includes('::') ? type : (/ as ([\w:]+)/.exec(rest)?.[1] ?? type)}<${rest}`;
}

function withoutBrackets(name: string): string {
  let depth = 0;
  let outside = '';
  for (const char of name.replaceAll('->', '')) {
    if (char === '<' || char === '(') depth++;
    else if (char === '>' || char === ')') depth = Math.max(depth - 1, 0);
    else if (depth === 0) outside += char;
  }
  return outside;
}
