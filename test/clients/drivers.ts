// Runs scenarios with the real clients: one process for each language, which runs all its scenarios.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { NAMES } from './grants';
import { Role, ROUNDS, Scenario } from './scenarios';
import { DUMMY_KEY, Endpoint } from './server/endpoint';
import { Topic } from './server/topic';
import { scratch } from '../support/scratch';

const INSTALLED = join(__dirname, 'installed');

const COMMANDS = {
  java: [
    'java',
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    // The SDK looks up this machine's name. With an empty file of hosts, Java asks no name server.
    '-Djdk.net.hosts.file=/dev/null',
    ...['-cp', [join(INSTALLED, 'classes'), join(INSTALLED, 'jars/*')].join(delimiter), 'Driver'],
  ],
  go: [join(INSTALLED, 'go-driver')],
  python: [join(INSTALLED, 'python/bin/python'), join(__dirname, 'python/driver.py')],
};

export interface Outcome {
  readonly topic: Topic;
  /** The steps that ran. A scenario ends at its first error. */
  readonly steps: {
    role: Role;
    texts?: string[];
    error?: string;
    calls: Endpoint['calls'];
    faults: string[];
  }[];
}

type Names = typeof NAMES;

async function drive(language: Scenario['language'], scenarios: object[], names: Names): Promise<any[][]> {
  const folder = scratch();
  writeFileSync(
    join(folder, 'plan.json'),
    JSON.stringify({ ...DUMMY_KEY, ...names, rounds: ROUNDS, scenarios }),
  );
  const [command, ...args] = COMMANDS[language];
  // The client sees none of the user's keys, profiles or proxies.
  const env = { PATH: process.env.PATH, HOME: folder };
  await promisify(execFile)(command, args, { cwd: folder, env, timeout: 400_000, maxBuffer: 1e8 });
  return JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
}

export async function run(scenarios: Scenario[], names: Names = NAMES): Promise<Map<Scenario, Outcome>> {
  const outcomes = new Map<Scenario, Outcome>();
  for (const language of new Set(scenarios.map((scenario) => scenario.language))) {
    const runs = scenarios
      .filter((scenario) => scenario.language === language)
      .map((scenario) => {
        const topic = new Topic(scenario.kind, scenario.schema);
        return { scenario, topic, endpoints: scenario.steps.map((step) => new Endpoint(topic, step)) };
      });
    try {
      const plans = runs.map(async ({ scenario, endpoints }) => {
        const urls = await Promise.all(endpoints.map((endpoint) => endpoint.start()));
        return {
          ...scenario,
          steps: scenario.steps.map(({ role }, index) => ({ role, endpoint: urls[index] })),
        };
      });
      const results = await drive(language, await Promise.all(plans), names);
      runs.forEach(({ scenario, topic, endpoints }, at) => {
        const steps = results[at].map((result, index) => {
          const { calls, faults } = endpoints[index];
          return { role: scenario.steps[index].role, calls, faults, ...result };
        });
        outcomes.set(scenario, { topic, steps });
      });
    } finally {
      runs.forEach(({ endpoints }) => endpoints.forEach((endpoint) => endpoint.stop()));
    }
  }
  return outcomes;
}
