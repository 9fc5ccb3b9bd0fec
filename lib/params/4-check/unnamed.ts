import { ANY, branchesFor, declares, memberShape, type Shape } from '../../schemas/shape';
import { isRecord, peek, scalarText, type Path } from '../../support/values';

/**
 * A schema's output without the members that it does not name, at any depth below an object that drops those. Some
 * libraries drop them at that one level, and a `toJSON` can add them after the check. Elsewhere `onKept` is told.
 */
export function dropUnnamed(output: unknown, root: Shape, onKept: (path: Path) => void): unknown {
  const path: (string | number)[] = [];

  function visitAt(parent: object, key: string | number, shape: Shape, drops: boolean): unknown {
    path.push(key);
    const result = visit(Reflect.get(parent, key), shape, drops, parent);
    path.pop();
    return result;
  }

  function visit(given: unknown, shape: Shape, isBelowDrop: boolean, parent?: object): unknown {
    if (typeof given !== 'object' || given === null) return given;
    const { item, objects, open } = shape.resolve?.(given, parent) ?? shape;
    if (open || !(item ?? objects)) return given;
    const toJSON = peek(given, 'toJSON');
    const value: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
    if (Array.isArray(value))
      return item ? Array.from(value, (_one, at) => visitAt(value, at, item(at), isBelowDrop)) : value;
    if (!objects || !isRecord(value)) return value;

    const branches = branchesFor(objects, (name) => scalarText(value[name]));
    const drops = isBelowDrop || branches.every(({ others }) => others === 'dropped');
    const isOpen = branches.some(({ others }) => !others);
    const members = Object.keys(value).flatMap((name) => {
      if (!isOpen && !declares(branches, name)) {
        if (drops || value[name] === undefined) return [];
        onKept([...path, name]);
      }
      return [[name, visitAt(value, name, memberShape(branches, name) ?? ANY, drops)]];
    });
    return Object.fromEntries(members);
  }
  return visit(output, root, false);
}
