import type { Node, ObjectExpression, ObjectProperty } from '@babel/types';
import { nameOf } from './syntax';

/** Where one of the objects that a config may evaluate to has its plugins, or would have them. */
export type PluginSlot = ObjectProperty | ObjectExpression;

/** Thrown where the source alone does not show what an expression evaluates to. */
export class UnclearConfig extends Error {}

/** Follows a Vite config's names, branches and functions to the object literals that it can evaluate to. */
export class ConfigObjects {
  /** The expressions that are being followed, to notice a circle. */
  private readonly trail = new Set<Node>();

  constructor(private readonly parents: Map<Node, Node>) {}

  slotsOf(config: Node): PluginSlot[] {
    return [...new Set(this.objectsOf(config).flatMap((object) => this.slotsIn(object)))];
  }

  /** The last `plugins` of an object wins, whether it is the object's own or comes with a spread. */
  private slotsIn(object: ObjectExpression): PluginSlot[] {
    const slots: PluginSlot[] = [];
    for (const property of object.properties.toReversed()) {
      if (property.type === 'SpreadElement') {
        const spread = this.following(property, () => this.slotsOf(property.argument));
        const withPlugins = spread.filter(({ type }) => type === 'ObjectProperty');
        slots.push(...withPlugins);
        const isAlwaysSpread = this.unwrapped(property.argument).type !== 'LogicalExpression';
        if (isAlwaysSpread && withPlugins.length === spread.length) return slots;
      } else if (nameOf(property.key) === 'plugins') {
        if (property.type !== 'ObjectProperty') throw new UnclearConfig();
        return [...slots, property];
      }
    }
    return [...slots, object];
  }

  private objectsOf(wrapped: Node | null | undefined): ObjectExpression[] {
    if (!wrapped) throw new UnclearConfig();
    const node = this.unwrapped(wrapped);
    return this.following(node, () => {
      switch (node.type) {
        case 'ObjectExpression':
          return [node];
        case 'Identifier':
          return this.objectsOf(this.valueOf(node, node.name));
        case 'ConditionalExpression':
          return [...this.objectsOf(node.consequent), ...this.objectsOf(node.alternate)];
        case 'LogicalExpression':
          return this.objectsOf(node.operator === '&&' ? node.right : undefined);
        case 'ArrowFunctionExpression':
        case 'FunctionExpression':
        case 'FunctionDeclaration':
          return this.resultsOf(node).flatMap((result) => this.objectsOf(result));
        case 'CallExpression': {
          const name = nameOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee);
          if (name === 'defineConfig') return this.objectsOf(node.arguments[0]);
          return name === 'mergeConfig' ? this.eitherOf(node.arguments) : this.objectsOf(node.callee);
        }
        default:
          throw new UnclearConfig();
      }
    });
  }

  /** Merging joins the plugins of two configs, so one that is clear will do. */
  private eitherOf([first, second]: Node[]): ObjectExpression[] {
    try {
      return this.objectsOf(second);
    } catch {
      return this.objectsOf(first);
    }
  }

  private following<Result>(node: Node, follow: () => Result): Result {
    if (this.trail.has(node)) throw new UnclearConfig();
    this.trail.add(node);
    try {
      return follow();
    } finally {
      this.trail.delete(node);
    }
  }

  private unwrapped(node: Node): Node {
    if (node.type === 'AwaitExpression') return this.unwrapped(node.argument);
    const isTyped = node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression';
    return isTyped ? this.unwrapped(node.expression) : node;
  }

  /** What a function returns, leaving out the functions inside it. */
  private resultsOf(owner: Node & { body: Node }): (Node | null | undefined)[] {
    if (owner.body.type !== 'BlockStatement') return [owner.body];
    const results = [...this.parents.keys()].flatMap((node) =>
      node.type === 'ReturnStatement' && this.ancestorsOf(node).find(isFunction) === owner
        ? [node.argument]
        : [],
    );
    if (results.length === 0) throw new UnclearConfig();
    return results;
  }

  /** The function or the one value that `name` stands for at `use`. */
  private valueOf(use: Node, name: string): Node | null | undefined {
    const isNamed = (id?: Node | null) => id?.type === 'Identifier' && id.name === name;
    if ([...this.parents.keys()].some((node) => node.type === 'AssignmentExpression' && isNamed(node.left)))
      return undefined;
    for (const scope of this.ancestorsOf(use)) {
      if ('params' in scope && scope.params.some(isNamed)) return undefined;
      for (const statement of scope.type === 'Program' || scope.type === 'BlockStatement' ? scope.body : []) {
        const declared = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
        if (declared?.type === 'FunctionDeclaration' && isNamed(declared.id)) return declared;
        const variable =
          declared?.type === 'VariableDeclaration' && declared.declarations.find(({ id }) => isNamed(id));
        if (variable) return variable.init;
      }
    }
    return undefined;
  }

  private ancestorsOf(node: Node): Node[] {
    const parent = this.parents.get(node);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }
}

function isFunction({ type }: Node): boolean {
  return /Function(Expression|Declaration)$|Method$/.test(type);
}
