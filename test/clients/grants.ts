// The policies that the real constructs make for the clients, and the requests that RAM would check.
import * as library from '../../src';
import { Call, Client } from '../../src/datahub/clients';
import { Recipe } from '../../src/datahub/recipes';
import { pathOf } from '../../src/datahub/resource-form';
import { granted } from '../support/stacks';

export const NAMES = { project: 'shop', topic: 'orders', subscription: '1542078393028fzsZx' };

/** The statements of a grant on `names`. */
export function statementsFor({ construct, choice, props }: Recipe, names = NAMES): any[] {
  const places = Object.entries(props).map(([level, prop]) => [
    prop,
    prop.endsWith('s') ? [names[level]] : names[level],
  ]);
  return granted(library[construct], {
    ...Object.fromEntries(places),
    ...(choice && { [choice[0]]: choice[2] }),
  });
}

export function requestOf({ checkedAs }: Call) {
  const path = pathOf(checkedAs!.resourceForm, (level) => NAMES[level]);
  return { action: checkedAs!.action, resource: `acs:dhs:cn-hangzhou:12121312:${path}`, context: {} };
}

export function actionsOf(statements): string[] {
  return [...new Set<string>(statements.flatMap(({ Action }) => Action))].sort();
}

export function callNames({ calls }: Client): string[] {
  return calls.map(({ name }) => name).sort();
}
