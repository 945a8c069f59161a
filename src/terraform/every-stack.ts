// Reaches every stack of an app, also those that are made later. CDKTF has no event for a new stack, and it never runs
// the Aspects of an app. But the constructor of a stack asks the app for the context value `cdktfVersion`.
import { TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';

/** A stack gets its brand only after it has asked for the context, so `TerraformStack.isStack` would miss it. */
const isStack = (construct: IConstruct): construct is TerraformStack => 'prepareStack' in construct;

export function stacksIn(scope: IConstruct): TerraformStack[] {
  return scope.node.findAll().filter(isStack);
}

/**
 * Calls `visit` once for each stack of the app: now, or while the stack is being made. `visit` must not add a child,
 * because the stack's own constructor could then no longer set context.
 */
export function forEveryStack(app: IConstruct, visit: (stack: TerraformStack) => void): void {
  const visited = new Set<TerraformStack>();
  const visitNewStacks = (): void => {
    for (const stack of stacksIn(app)) {
      if (!visited.has(stack)) visit(stack);
      visited.add(stack);
    }
  };
  const tryGetContext = app.node.tryGetContext.bind(app.node);
  app.node.tryGetContext = (key: string): unknown => {
    if (key === 'cdktfVersion') visitNewStacks();
    return tryGetContext(key);
  };
  visitNewStacks();
}
