// The props of a construct as TypeScript, for the code that `import` writes and the grant that `check` suggests.
import { constantName, findAction, Permission } from './catalogue';
import { LIST_PROPS, NAMED_LEVELS, NamedLevel, Recipe } from './recipes';
import { Expression, Props, quote } from '../util/typescript';

/** An expression such as `PubSubMode.PUBLISH`. `owner` is an export of this library. */
function member(owner: string, name: string, otherImports: readonly string[] = []): Expression {
  return new Expression(`${owner}.${name}`, [owner, ...otherImports]);
}

function operationCode({ name, action, resourceForm }: Permission): Expression {
  if (findAction(action)) return member('Operation', constantName(name));
  return member('Operation', `custom(${quote(action)}, ResourceForm.${resourceForm})`, ['ResourceForm']);
}

export function principalCode(kind: string, name: string): Expression {
  return member('Principal', `${kind}(${quote(name)})`);
}

/** The props that say what a construct covers: its operations, its names, and its mode or level. */
export function recipeProps(recipe: Recipe, names: Readonly<Record<NamedLevel, readonly string[]>>): Props {
  const { choice, listsOperations, permissions } = recipe;
  const nameProps = NAMED_LEVELS.flatMap((level) => {
    const prop = recipe.props[level];
    return prop ? [[prop, LIST_PROPS.includes(prop) ? names[level] : names[level][0]]] : [];
  });
  return {
    operations: listsOperations ? permissions.map(operationCode) : undefined,
    ...Object.fromEntries(nameProps),
    ...(choice && { [choice[0]]: member(choice[1], choice[2]) }),
  };
}
