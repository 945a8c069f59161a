// `examples/environments` as a team has it: outside the checkout, with the packed library, and run by its own workflows.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';

const EXAMPLE = join(ROOT, 'examples/environments');

// No real credential may reach a step, and npm's own variables would tie a step to this checkout.
const HIDDEN = /^(ALICLOUD|ALIBABA|npm_(package|lifecycle|config_local_prefix))/i;
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !HIDDEN.test(name))),
  ALIBABA_CLOUD_ECS_METADATA_DISABLED: 'true',
  CHECKPOINT_DISABLE: '1',
  CI: 'true',
  FORCE_COLOR: '0',
};

const STAND_IN = `#!/bin/sh
[ "$*" = synth ] && exec sh -c "$(node -p "require('./cdktf.json').app")"
`;

export const workflow = (name) => parse(readFileSync(join(EXAMPLE, `.github/workflows/${name}.yml`), 'utf8'));

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, {
    recursive: true,
    filter: (path) => !['node_modules', 'cdktf.out'].includes(basename(path)),
  });
  return copy;
}

/** Runs a script as GitHub does. It is not synchronous, since a test's server answers from this process. */
export function bash(cwd, script, env = {}) {
  return new Promise<{ ok: boolean; output: string }>((done) =>
    execFile('bash', ['-eo', 'pipefail', '-c', script], { cwd, env: { ...ENV, ...env } }, (error, out, err) =>
      done({ ok: !error, output: out + err }),
    ),
  );
}

export interface JobOptions {
  /** The value of `matrix.stack`. */
  readonly stack?: string;
  readonly env?: object;
  /** Is called before each step, with the job's checkout, and gives the script to run. */
  readonly adapt?: (script: string, checkout: string) => string;
}

export class ExampleProject {
  /**
   * Installs as the example's README says. The cdktf CLI takes 450 MB, so without `deploys` a script that runs the app
   * stands in for `cdktf synth`.
   */
  static install({ deploys }) {
    const folder = copyOf(EXAMPLE);
    if (!deploys) {
      run(folder, 'npm', [
        'pkg',
        'delete',
        'devDependencies.cdktf-cli',
        'devDependencies.@alicloud/openapi-core',
      ]);
    }
    // The `prepare` script would rewrite `lib` under other tests.
    const packed = run(ROOT, 'npm', ['pack', '--silent', '--pack-destination', folder], {
      npm_config_ignore_scripts: 'true',
    });
    run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `./${packed.trim()}`]);
    if (!deploys) writeFileSync(join(folder, 'node_modules/.bin/cdktf'), STAND_IN, { mode: 0o755 });
    return new ExampleProject(folder, join(folder, 'node_modules'));
  }

  private constructor(
    readonly folder: string,
    private readonly modules: string,
  ) {}

  /** A copy with the same packages, in which each edit replaces a piece of one file. */
  branch(...edits: [file: string, from: string, to: string][]) {
    const folder = copyOf(this.folder);
    for (const [file, from, to] of edits) {
      const text = readFileSync(join(folder, file), 'utf8');
      if (!text.includes(from)) throw new Error(`${file} no longer has "${from}". Correct the edit.`);
      writeFileSync(
        join(folder, file),
        text.replace(from, () => to),
      );
    }
    return new ExampleProject(folder, this.modules);
  }

  /** Runs a job's `run` steps in a new checkout, until one fails. A link to the installed packages stands for `npm ci`. */
  async runJob(name, id, { stack, env, adapt = (script) => script }: JobOptions = {}) {
    const job = workflow(name).jobs[id];
    const [checkout, temp] = [copyOf(this.folder), scratch()];
    const summary = join(temp, 'summary.md');
    writeFileSync(summary, '');
    const valueOf = (text) =>
      text.replace('${{ matrix.stack }}', stack).replace(/\$\{\{ secrets\.(\w+) }}/, 'dummy-$1');

    let [failed, output] = [undefined as string | undefined, ''];
    for (const step of job.steps.filter((one) => one.run)) {
      const declared = Object.entries({ ...job.env, ...step.env }).map(([key, text]) => [key, valueOf(text)]);
      const script = adapt(step.run.replace('npm ci', `ln -s "${this.modules}" node_modules`), checkout);
      const variables = {
        RUNNER_TEMP: temp,
        GITHUB_STEP_SUMMARY: summary,
        ...Object.fromEntries(declared),
        ...env,
      };
      const result = await bash(checkout, script, variables);
      output += result.output;
      if (!result.ok) {
        failed = step.name ?? step.run;
        break;
      }
    }
    return { failed, output, checkout, summary: readFileSync(summary, 'utf8') };
  }
}

/** Shows the job's output if it has failed. */
export function expectPassed({ failed, output }) {
  expect(failed && `${failed}\n${output}`).toBeUndefined();
}
