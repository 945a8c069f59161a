// Holds what the gate says with `--only-datahub` against what each change really did.
import { DriftJob } from './drift';
import { Judgement } from './judgement';
import { hasUndeclaredModule } from './team';
import { Effect } from './truth';
import { Gate } from './verdicts';

/** One change, in code or in the console. */
export interface Gated {
  where: string;
  /** Whether its author meant to touch only other services. */
  isForOtherServices: boolean;
  effect: Effect;
  /** The gate has to doubt every member and trust beside such a module, until the team declares it. */
  isBesideUndeclaredModule?: boolean;
  /** The commands that did not exit 0 with `--only-datahub`. */
  stoppedBy: string[];
  stoppedWithoutFlag: boolean;
}

const failing = (codes: Record<string, number[]>) =>
  Object.keys(codes).filter((command) => codes[command].some((code) => code !== 0));

/** A change in code meets `diff`, the snapshot, and after its deploy the drift job of each account. */
export function changesInCode(judgements: Judgement[], jobs: DriftJob[]): Gated[] {
  return judgements
    .filter(({ version }) => version > 0)
    .map(({ placed: { team }, version, verdicts, effect }) => {
      const { change, isForOtherServices = false } = team.versions[version];
      const deploys = jobs.filter((job) => job.team === team).map((job) => job.deploys[version - 1]);
      const stoppedBy = ({ diff, check }: Gate, drift: number[]) =>
        failing({ diff: [diff!.code], snapshot: [check!.code], drift });
      return {
        where: `${team.id}-${version}: ${change}`,
        isForOtherServices,
        effect,
        isBesideUndeclaredModule: hasUndeclaredModule(team),
        stoppedBy: stoppedBy(
          verdicts.scoped,
          deploys.map(({ scopedCode }) => scopedCode),
        ),
        stoppedWithoutFlag:
          stoppedBy(
            verdicts.whole,
            deploys.map(({ code }) => code),
          ).length > 0,
      };
    });
}

export function changesInConsole(jobs: DriftJob[]): Gated[] {
  return jobs
    .flatMap((job) => job.edits)
    .map((one) => ({
      where: one.where,
      isForOtherServices: one.isForOtherServices,
      effect: one.effect,
      stoppedBy: failing({ drift: [one.scopedCode] }),
      stoppedWithoutFlag: one.code !== 0,
    }));
}

export const gainsAmong = (changes: Gated[]) => changes.filter(({ effect }) => effect === 'gain');

/** Whether it is work on other services that really left all access to DataHub as it was. */
const isHarmless = ({ isForOtherServices, effect }: Gated) => isForOtherServices && effect === 'none';

export const harmlessAmong = (changes: Gated[]) =>
  changes.filter((one) => isHarmless(one) && !one.isBesideUndeclaredModule);

const besideModules = (changes: Gated[]) =>
  changes.filter((one) => isHarmless(one) && one.isBesideUndeclaredModule);

export const stoppedAmong = (changes: Gated[]) => changes.filter(({ stoppedBy }) => stoppedBy.length > 0);

/** The gains that pass one of these commands. */
export const missedAmong = (changes: Gated[], commands: string[]) =>
  gainsAmong(changes).filter(({ stoppedBy }) => commands.some((command) => !stoppedBy.includes(command)));

export function scopeTable(inCode: Gated[], inConsole: Gated[]) {
  const row = (title: string, cells: unknown[]) =>
    title.padEnd(56) + cells.map((cell) => String(cell).padStart(16)).join('');
  const counts = (title: string, select: (changes: Gated[]) => Gated[]) =>
    row(title, [select(inCode).length, select(inConsole).length]);
  const stopped = (command: string) =>
    counts(`    by ${command}`, (all) =>
      harmlessAmong(all).filter(({ stoppedBy }) => stoppedBy.includes(command)),
    );
  const alarms = stoppedAmong(harmlessAmong([...inCode, ...inConsole]));
  return [
    row('With --only-datahub', ['in code', 'in the console']),
    counts('changes', (all) => all),
    counts('real gains', gainsAmong),
    row('  missed', [
      missedAmong(inCode, ['diff', 'snapshot']).length,
      missedAmong(inConsole, ['drift']).length,
    ]),
    counts('harmless changes for other services', harmlessAmong),
    counts('  stopped', (all) => stoppedAmong(harmlessAmong(all))),
    ...['diff', 'snapshot', 'drift'].map(stopped),
    counts('  stopped without the flag', (all) => harmlessAmong(all).filter((one) => one.stoppedWithoutFlag)),
    counts('more of them, beside an undeclared module', besideModules),
    counts('  stopped', (all) => stoppedAmong(besideModules(all))),
    ...alarms.map(({ where, stoppedBy }) => `False alarm of ${stoppedBy.join(', ')}: ${where}`),
  ].join('\n');
}
