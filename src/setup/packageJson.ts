import { parseExpression } from '@babel/parser';
import type { ObjectExpression, ObjectProperty } from '@babel/types';
import { asFirstItem, insertion, lineEndOf, nameOf, rangeOf, type Splice, spliced } from './syntax';

export interface PackageManifest {
  type?: string;
  main?: string;
  scripts?: Record<string, string>;
}

type Group = 'dependencies' | 'devDependencies';

const packageName = 'frame-stats';

export function readPackageJson(text: string): PackageManifest {
  try {
    const manifest: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    if (!manifest || typeof manifest !== 'object' || Array.isArray(manifest))
      throw new Error('It is no object.');
    return manifest;
  } catch (error) {
    throw new Error(`package.json is not valid JSON: ${(error as Error).message}`, { cause: error });
  }
}

/** Changes nothing but the SDK's own entry, which stays in the group that has it already. */
export function withNpmDependency(text: string, group: Group, source: string): string {
  readPackageJson(text);
  const root = parseExpression(text) as ObjectExpression;
  const groupNamed = (name: Group) => {
    const value = propertyOf(root, name)?.value;
    return value?.type === 'ObjectExpression' ? value : undefined;
  };
  const existing = [groupNamed('dependencies'), groupNamed('devDependencies')]
    .map((dependencies) => dependencies && propertyOf(dependencies, packageName))
    .find(Boolean);
  if (existing) return spliced(text, [{ ...rangeOf(existing.value), text: JSON.stringify(source) }]);

  const entry = `"${packageName}": ${JSON.stringify(source)}`;
  const dependencies = groupNamed(group);
  if (dependencies?.properties.length) return spliced(text, [inOrder(text, dependencies, entry)]);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
  const lineStart = indent ? lineEndOf(text) + indent : ' ';
  const block = `{${lineStart}${indent ?? ''}${entry}${lineStart}}`;
  const empty = propertyOf(root, group);
  if (empty) return spliced(text, [{ ...rangeOf(empty.value), text: block }]);
  const last = root.properties.at(-1);
  const added = `"${group}": ${block}`;
  return spliced(text, [
    last ? insertion(rangeOf(last).to, `,${lineStart}${added}`) : asFirstItem(text, root, added),
  ]);
}

function propertiesOf(object: ObjectExpression): ObjectProperty[] {
  return object.properties.filter((property) => property.type === 'ObjectProperty');
}

function propertyOf(object: ObjectExpression, name: string): ObjectProperty | undefined {
  return propertiesOf(object).findLast(({ key }) => nameOf(key) === name);
}

/** Package managers keep dependencies in alphabetical order. */
function inOrder(text: string, dependencies: ObjectExpression, entry: string): Splice {
  const previous = propertiesOf(dependencies).findLast(({ key }) => (nameOf(key) ?? '') < packageName);
  if (!previous) return asFirstItem(text, dependencies, entry);
  const space = /\s*$/.exec(text.slice(0, rangeOf(previous).from))?.[0];
  return insertion(rangeOf(previous).to, `,${space || ' '}${entry}`);
}
