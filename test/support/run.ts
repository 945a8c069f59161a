import { spawnSync } from 'node:child_process';

/** Runs a program to its end and gives its output. It throws, with all the output, if the program fails. */
export function run(cwd, command, args, env = {}) {
  // npm's own variables would tie a nested npm to this checkout.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const done = spawnSync(command, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    encoding: 'utf8',
  });
  if (done.status !== 0) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${done.stdout}${done.stderr}`);
  }
  return done.stdout;
}
