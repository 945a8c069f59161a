// Jest's environment for Node, without the costs that have nothing to do with what the tests check.
import { setFlagsFromString } from 'node:v8';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';
import ts from 'typescript';

// Each test file compiles the source anew and ends within seconds. In that time, inlining costs more than it saves.
setFlagsFromString('--no-turbo-inlining');

// `Date` and the timers are not here, so that Jest can still fake them.
const BUILT_INS =
  'Array, Boolean, Error, JSON, Map, Math, Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, WeakMap, WeakSet';

/** In Jest's sandbox, each use of a global calls into Node, and V8 cannot optimize that. It can a constant. */
const BUILT_INS_AS_CONSTANTS = `const { ${BUILT_INS} } = globalThis;`;

/** CDKTF asks for an unlimited trace of each token that it makes, and Jest would map every frame to its source. */
const NO_TRACES_OF_TOKENS = `{
  const { captureStackTrace } = Error;
  Error.captureStackTrace = function capture(target, below = capture) {
    if (Error.stackTraceLimit !== Number.MAX_SAFE_INTEGER) captureStackTrace(target, below);
  };
}`;

export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.sharedTypeScript = ts;
    runInContext(BUILT_INS_AS_CONSTANTS + NO_TRACES_OF_TOKENS, this.getVmContext()!);
  }
}
