// The commands and their flags.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { CheckFlags, checkView } from './check';
import { DiffFlags, diffView } from './diff';
import { driftCheckView, driftView } from './drift';
import { ExportFlags, exportText } from './export';
import { EXAMPLES, helpText } from './help';
import { ImportFlags, importView } from './import';
import { INPUT_FLAGS, InputFlags, Inputs, repeatable } from './inputs';
import { lintView } from './lint';
import { Stream } from './load';
import { mermaid } from './mermaid';
import { escapeControls, Format, FORMATS, print, View } from './print';
import { reportView } from './report';
import { flagOf } from './request';
import { concealed, concealer } from './secrets';
import { snapshotCheckView, snapshotView } from './snapshot';
import { GateFlags, readStored } from './stored-file';
import { WhoCanFlags, whoCanView } from './who-can';
import { CLIENTS } from '../datahub/clients';
import { InputError } from '../evaluator/errors';
import { Model } from '../evaluator/model';
import { CONDITION_KEYS } from '../ram/condition-keys';
import { ReadOptions } from '../readers/read-options';
import { DRIFT_HEADER } from '../review/drift';
import { SNAPSHOT_HEADER } from '../review/snapshot';
import { PropError } from '../util/input';

export interface Terminal {
  readonly stdin: () => Stream;
  readonly out: (text: string) => void;
  readonly err: (text: string) => void;
  readonly colour: boolean;
  /** Replaces one line of progress. Missing where nobody is watching. */
  readonly status?: (line: string) => void;
}

const SCOPE_FLAG = ['--only-datahub', 'leave out what neither reaches DataHub nor leads there'] as const;

function programOf(
  terminal: Terminal,
  secrets: Set<string>,
  show: (view: View, format: Format) => void,
): Command {
  const program = new Command('datahub-access')
    .description('Reviews RAM access to DataHub by its meaning. Only export uses the network.')
    .version(JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')).version)
    .addHelpText('after', helpText(Object.values(EXAMPLES).map(([first]) => first)))
    .configureOutput({
      writeOut: terminal.out,
      writeErr: (text) => terminal.err(text.split('\n').map(escapeControls).join('\n')),
    })
    .configureHelp({ showGlobalOptions: true })
    .addOption(new Option('--format <format>', 'how to print the answer').choices(FORMATS).default('text'))
    .exitOverride();
  const command = (name: keyof typeof EXAMPLES, description: string): Command =>
    program.command(name).description(description).addHelpText('after', helpText(EXAMPLES[name]));
  const reading = (name: keyof typeof EXAMPLES, description: string): Command =>
    INPUT_FLAGS.slice(name === 'drift' ? -2 : 0).reduce(
      (own, [flag, value, help]) => own.option(`--${flag} ${value}`, help, repeatable),
      command(name, description),
    );
  const answer = (view: View): void => show(view, program.opts().format);
  const inputsFor = (flags: InputFlags): Inputs => new Inputs(flags, terminal.stdin, secrets);
  const modelAt = async (path: string, flags: InputFlags, options?: ReadOptions): Promise<Model> =>
    (await inputsFor(flags).model(path, options)).checked();
  program.hook('preAction', (_program, chosen) => {
    if (program.opts().format === 'mermaid' && chosen.name() !== 'report') {
      throw new InputError('only report draws a picture. Use --format text, markdown or json.');
    }
  });

  reading('report', 'who can do what, with conditions and quota use')
    .argument('<PATH>')
    .action(async (path: string, flags: InputFlags) => {
      const model = await modelAt(path, flags);
      const text = program.opts().format === 'mermaid' ? mermaid(model, concealer(secrets)) : undefined;
      answer({ ...reportView(model), text });
    });

  const check = reading('check', 'whether one request, or every call of a client, is allowed, and why')
    .argument('<PATH>')
    .option(
      '--principal <kind/NAME>',
      'user/NAME, group/NAME, role/NAME or an ARN; not needed where there is only one',
    )
    .option('--operation <NAME>', "a call of DataHub's API, such as PutRecords or JoinGroup")
    .option(
      '--client <NAME>',
      `in place of --operation, every call of a client: ${CLIENTS.map(({ name }) => name).join(', ')}`,
    )
    .option('--region <R>', "the project's region")
    .option('--project <P>', 'the project')
    .option('--topic <T>', 'the topic, if the operation has one')
    .option('--subscription <S>', "a subscription's id, or the name of a Subscription")
    .option('--schema <VERSION>', 'the schema version, for GetSchema')
    .option('--group <G>', 'the consumer group, for GetGroup')
    .option('--account <N>', 'the account that owns the project; an export or an ARN gives it');
  for (const { request } of CONDITION_KEYS) {
    check.option(`${flagOf(request.prop)} <${request.placeholder}>`, request.help);
  }
  check
    .option('--context <KEY=VALUE>', 'any other condition key; may be repeated', repeatable)
    .option('--action <ACTION>', 'with --resource, in place of --operation: any action of any service')
    .option('--resource <ARN>', 'the resource of --action')
    .action(async (path: string, flags: CheckFlags & InputFlags) =>
      answer(checkView(await modelAt(path, flags), flags)),
    );

  reading('who-can', 'every principal that can perform an operation; a name that is left out means any')
    .argument('<PATH>')
    .requiredOption('--operation <NAME>', "an operation of DataHub's API, such as GetRecords")
    .option('--project <P>', 'a project, or a prefix that ends in *')
    .option('--topic <T>', 'a topic, or a prefix that ends in *')
    .option('--subscription <S>', "a subscription's id, or the name of a Subscription")
    .option('--region <R>', "the project's region")
    .option('--account <N>', 'the account that owns the project')
    .action(async (path: string, flags: WhoCanFlags & InputFlags) =>
      answer(whoCanView(await modelAt(path, flags), flags)),
    );

  reading('diff', 'the access gained and lost between OLD and NEW, or by one plan')
    .argument('<OLD>', 'a PATH, or a plan alone')
    .argument('[NEW]', 'a PATH')
    .option('--verbose', 'add the statements, example requests, and the notes that stand on every run')
    .option(...SCOPE_FLAG)
    .action(async (first: string, second: string | undefined, flags: DiffFlags & InputFlags) =>
      answer(diffView(await inputsFor(flags).models(first, second), flags)),
    );

  reading('snapshot', 'the access as text to commit, one fact a line')
    .argument('<PATH>')
    .option('--check <FILE>', 'compare it with a committed snapshot')
    .option(...SCOPE_FLAG)
    .option(
      '--strict',
      'with --check: exit 3 if a variable, a file or the like could change the access unseen',
    )
    .action(async (path: string, flags: GateFlags) => {
      if (flags.strict && flags.check === undefined) {
        throw new InputError('--strict is a part of the check. Add --check FILE, or leave --strict out.');
      }
      const stored = await readStored(SNAPSHOT_HEADER, ['snapshot', path], flags);
      const { onlyDatahub } = stored ?? flags;
      const input = await inputsFor({ ...flags, onlyDatahub }).forSnapshot(path);
      answer(stored ? await snapshotCheckView(input, stored, flags) : snapshotView(await input()));
    });

  reading('drift', 'the DataHub access in which an account differs from the code')
    .argument('<EXPORT>', 'the output of export')
    .argument('<CODE...>', 'cdktf.out, or `terraform show -json` of the state of each stack')
    .option('--check <FILE>', 'compare it with a committed drift file')
    .option('--verbose', 'with --check: add the notes that stand on every run')
    .option(...SCOPE_FLAG)
    .action(async (exported: string, code: string[], flags: GateFlags) => {
      const stored = await readStored(DRIFT_HEADER, ['drift', exported, ...code], flags);
      const { onlyDatahub = false } = stored ?? flags;
      const models = await inputsFor({ ...flags, onlyDatahub }).accountAndCode(exported, code);
      answer(stored ? driftCheckView(models, stored, flags) : driftView(models, onlyDatahub));
    });

  reading('lint', 'mistakes, each with its place and its fix')
    .argument('<PATH...>')
    .option('--strict', 'fail on warnings too')
    .action(async (paths: string[], flags: InputFlags & { strict?: boolean }) => {
      answer(await lintView(paths, inputsFor(flags), flags.strict === true));
    });

  command('export', "an account's RAM policies, groups and roles, as JSON; it only reads")
    .option('--profile <P>', 'a profile of the aliyun CLI, in place of the environment variables')
    .option('--endpoint <URL>', 'send every call there')
    .action(async (flags: ExportFlags) => {
      const tell = (notice: string): void => terminal.err(`datahub-access: ${escapeControls(notice)}\n`);
      terminal.out(await exportText(flags, terminal.status, tell));
    });

  reading('import', 'TypeScript with grants for the DataHub access of an input; never wider than it')
    .argument('<PATH>')
    .option(
      '--principal <kind/NAME>',
      'who has a single policy, or whom to take from another input',
      repeatable,
    )
    .option('--policies-per-principal <N>', "RAM's quota of custom policies, if it has been raised")
    .action(async (path: string, flags: ImportFlags & InputFlags) =>
      answer(importView(await modelAt(path, flags, { subscriptionsById: true }), flags)),
    );

  return program;
}

/** The error's message could quote the input, credentials and all. So this has only its type and its frames. */
function ourFault(thrown: unknown): string[] {
  const { name = 'Error', message = '', stack = '' } = Object(thrown) as Partial<Error>;
  const frames = stack.includes(message) ? stack.replace(message, '').split('\n') : [];
  return [
    `an unexpected ${name} stopped the command. This is a fault of ours, and not of your input. Please report it with these lines, which hold none of your values:`,
    ...frames.filter((line) => /^\s+at /.test(line)),
  ];
}

/** Runs the command, and gives its exit code. It never throws. */
export async function main(args: readonly string[], terminal: Terminal): Promise<number> {
  let exitCode = 0;
  const secrets = new Set<string>();
  try {
    await programOf(terminal, secrets, (answer, format) => {
      const view = concealed(answer, secrets);
      terminal.out(print(view, format, terminal.colour));
      for (const failure of view.failures ?? []) terminal.err(`datahub-access: ${escapeControls(failure)}\n`);
      exitCode = view.exitCode;
    }).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const isUsers = error instanceof InputError || error instanceof PropError;
    const lines = isUsers ? [concealer(secrets)(error.message)] : ourFault(error);
    terminal.err(`datahub-access: ${lines.map(escapeControls).join('\n')}\n`);
    return 2;
  }
}
