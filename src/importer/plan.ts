// The calls of all the principals that are imported. They depend on each other: when one principal's Deny is left
// out, so are the Allows that it limits in its groups or members.
import { Imported, PrincipalImport, statementsOf } from './principal-import';
import { roomFor, whyNoRoom } from './quota';
import { whyNotNamed } from './selection';
import { untranslated, Translation, Translator } from './translate';
import { UnwrittenDenies } from './unwritten-denies';
import { Identity, ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { isDeny } from '../evaluator/rule';

export interface PlannedPrincipal extends Imported {
  /** How many new custom policies the principal can have at once during a deploy. */
  readonly room: number;
}

export type Plan = ReadonlyMap<Identity, PlannedPrincipal>;

/** A principal that gets no code, and keeps its policies as they are. */
export function leftOut(principal: Identity, reason: string): PlannedPrincipal {
  const remainders = statementsOf(principal).map((one) => ({
    ...one,
    stays: [one.statement],
    reasons: [reason],
  }));
  return { calls: [], room: 0, remainders, leftAlone: [] };
}

export function planOf(
  model: Model,
  selected: readonly Identity[],
  translator: Translator,
  quota: number,
): Plan {
  const refused = new Map<Identity, string>();
  for (const who of model.identities) {
    const reason = whyNotNamed(who);
    if (reason) refused.set(who, reason);
  }
  const deniesOf = (who: Identity): Translation[] =>
    ownRules(who)
      .filter(isDeny)
      .map((rule) => (refused.has(who) ? untranslated(rule, refused.get(who)!) : translator.translate(rule)));

  // A refused principal's Denies are left out, which can change the calls of others. So plan again until no more
  // principals are refused.
  for (;;) {
    const unwritten = new UnwrittenDenies(model, deniesOf);
    const plan = new Map<Identity, PlannedPrincipal>();
    const refusedBefore = refused.size;
    for (const who of selected.filter((one) => !refused.has(one))) {
      const imported = new PrincipalImport(who, translator, unwritten).run();
      const room = roomFor(imported.calls);
      const reason = whyNoRoom(who, room, quota);
      if (reason) refused.set(who, reason);
      else plan.set(who, { ...imported, room: Number(room) });
    }
    if (refused.size === refusedBefore) {
      return new Map(selected.map((who) => [who, plan.get(who) ?? leftOut(who, refused.get(who)!)]));
    }
  }
}
