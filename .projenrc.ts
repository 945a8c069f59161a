import { cdktf, github, javascript } from 'projen';

const name = 'cdktf-alicloud-datahub-access';
// jsii insists on a repository. Replace this reserved address before the first release.
const repository = `https://example.com/${name}`;

const setUpTerraform: github.workflows.JobStep = {
  uses: 'hashicorp/setup-terraform@v4',
  with: { terraform_version: '1.11.4', terraform_wrapper: false },
};

const setUpClientsPython: github.workflows.JobStep = {
  uses: 'actions/setup-python@v5',
  with: { 'python-version': '3.11' },
};

const project = new cdktf.ConstructLibraryCdktf({
  name,
  description: 'Least-privilege RAM policies for Alibaba Cloud DataHub, as CDK for Terraform constructs',
  keywords: ['alicloud', 'aliyun', 'cdktn', 'datahub', 'least-privilege', 'ram', 'terraform'],
  author: `The ${name} contributors`,
  authorAddress: repository,
  authorOrganization: true,
  repositoryUrl: `${repository}.git`,
  license: 'Apache-2.0',
  defaultReleaseBranch: 'main',
  packageManager: javascript.NodePackageManager.NPM,
  projenrcTs: true,

  // The newest projen and jsii that run on Node 20.
  projenVersion: '0.104.9',
  jsiiVersion: '~5.9.0',
  typescriptVersion: '~5.9.0',
  bumpPackage: 'commit-and-tag-version@^12',
  minNodeVersion: '20.9.0',
  // Trusted publishing needs npm 11.5.1, which Node 20 and 22 do not come with.
  workflowNodeVersion: '24',
  npmTrustedPublishing: true,
  npmProvenance: true,
  publishToPypi: { distName: name, module: name.replaceAll('-', '_'), trustedPublishing: true },

  // Open ranges, so that the alias `cdktf@npm:cdktn` satisfies the peer.
  cdktfVersion: '>=0.21.0',
  constructsVersion: '^10.4.2',
  // Only the command loads these. jsii wants them bundled.
  bundledDeps: ['commander@^14', 'jsonc-parser@^3'],
  bin: { 'datahub-access': 'lib/cli/bin.js' },
  peerDependencyOptions: { pinnedDevDependency: false },
  devDeps: [
    '@alicloud/openapi-core@^1.0.8',
    '@types/node@^20',
    'cdktf@0.21.0',
    'cdktn@~0.24.0',
    // cdktn 0.24 accepts nothing newer.
    'constructs@~10.7.0',
    'fast-check@^4',
    'jest-environment-node@^30',
    'yaml@^2',
  ],

  // Inline source maps would double what every synthesis has to load.
  tsconfig: { compilerOptions: { inlineSourceMap: false, inlineSources: false } },

  prettier: true,
  prettierOptions: { settings: { singleQuote: true, printWidth: 110 } },
  eslintOptions: {
    dirs: ['src'],
    devdirs: ['test', 'examples', 'bench', 'scripts'],
    commandOptions: { fix: false, extraArgs: ['--max-warnings=0'] },
  },
  jestOptions: {
    updateSnapshot: javascript.UpdateSnapshot.NEVER,
    passWithNoTests: false,
    junitReporting: false,
    jestConfig: {
      collectCoverage: false,
      testTimeout: 120_000,
      testEnvironment: '<rootDir>/test/support/jest-environment.ts',
      moduleNameMapper: {
        '^typescript$': '<rootDir>/test/support/shared-typescript.ts',
        '^archiver$': '<rootDir>/test/support/no-archiver.ts',
      },
      modulePathIgnorePatterns: ['<rootDir>/dist/'],
    },
  },

  sampleCode: false,
  depsUpgrade: false,
  pullRequestTemplate: false,
  githubOptions: { mergify: false, pullRequestLint: false },
  buildWorkflowOptions: { mutableBuild: false },
  workflowBootstrapSteps: [setUpTerraform],
  gitignore: ['cdktf.out/', '.gen/', '*.tfstate', '*.tfstate.*', '.terraform/', '/bench/out/'],
});

project.package.addField('files', ['lib', '.jsii', 'API.md', 'docs']);
// Only `export` loads the client, and its users install it. jsii allows no peer that is not a jsii package, but
// this field alone lets Yarn and pnpm link it.
project.package.addField('peerDependenciesMeta', { '@alicloud/openapi-core': { optional: true } });
// This keeps the rest of `lib` private, and lets the examples import the package by its name.
project.package.addField('exports', {
  '.': { types: './lib/index.d.ts', default: './lib/index.js' },
  './package.json': './package.json',
  './.jsii': './.jsii',
});
// jsii would have us develop on the oldest peers, which cdktn rules out.
const compile = 'jsii --silence-warnings=reserved-word --silence-warnings=missing-dev-dependency';
project.compileTask.reset(compile);
// An install from a git URL has no `lib` until this has run. npm 10 runs it in spite of `ignore-scripts`.
const scriptsAreOff = `node -e "process.exit(process.env.npm_config_ignore_scripts === 'true' ? 0 : 1)"`;
project.setScript('prepare', `${scriptsAreOff} || ${compile}`);

// Both packages hold the `lib` that is there, which is the one that was tested.
for (const language of ['js', 'python']) {
  project.tasks.tryFind(`package:${language}`)!.env('npm_config_ignore_scripts', 'true');
}
project.tasks.tryFind('package:python')!.reset('ts-node -T scripts/package-python.ts');
// projen would leave out the wheel where CI is set.
project.packageTask.reset();
project.packageTask.spawn(project.tasks.tryFind('package-all')!);

// The tests run the examples and the packed library, so they need a fresh `lib`.
project.testTask.reset();
project.testTask.spawn(project.compileTask);
// The property tests make much short-lived garbage.
const collector = '--min-semi-space-size=32 --max-semi-space-size=64 --single-threaded-gc';
project.testTask.exec(`node ${collector} node_modules/jest/bin/jest.js --ci`, { receiveArgs: true });
project.tasks.tryFind('test:update')?.reset('jest --updateSnapshot', { receiveArgs: true });
project.postCompileTask.spawn(project.eslint!.eslintTask);
project.addTask('typecheck', { description: 'Type-check the source', exec: 'tsc --noEmit' });
project.tasks.tryFind('docgen')?.exec('ts-node -T scripts/operation-table.ts');
project.addTask('quickstart', {
  description: 'Synthesize the quick start, and print its policies',
  cwd: 'examples/quickstart',
  steps: [
    { exec: 'ts-node main.ts' },
    { exec: 'ts-node -T ../../scripts/print-policies.ts cdktf.out' },
    { exec: 'node ../../lib/cli/bin.js report cdktf.out' },
  ],
});

project.addGitIgnore('/python/.tools/');
project.addGitIgnore('__pycache__/');
project.addGitIgnore('.ruff_cache/');
project.addTask('ruff', {
  description: 'Lint all the Python, and check its format',
  steps: [{ exec: 'sh python/tool.sh ruff check' }, { exec: 'sh python/tool.sh ruff format --check' }],
});

// These install their own heavy tools, which nothing else needs.
project.addTask('test:deploy', {
  description: 'Deploy with the real CLI, Terraform and provider against a loopback RAM',
  steps: [
    { spawn: 'compile' },
    { exec: 'npm ci', cwd: 'test/deploy/cli' },
    {
      exec: 'jest --ci --verbose --testTimeout=1800000 --testMatch "**/test/deploy/*.suite.ts"',
      receiveArgs: true,
    },
  ],
});
project.addGitIgnore('/test/clients/installed/');
project.addTask('test:clients', {
  description: "Run Alibaba Cloud's clients with our grants against a loopback DataHub",
  steps: [
    { exec: 'sh test/clients/install.sh' },
    {
      exec: 'sh test/clients/offline.sh jest --ci --verbose --testMatch "**/test/clients/*.suite.ts"',
      receiveArgs: true,
    },
  ],
});
project.addTask('test:python', {
  description: 'Build the wheel, install it in a new virtual environment, and test it there',
  steps: [
    { spawn: 'compile' },
    { spawn: 'package:python' },
    {
      exec: 'jest --ci --verbose --testTimeout=600000 --testMatch "**/test/python/*.suite.ts"',
      receiveArgs: true,
    },
  ],
});
project.addTask('bench', {
  description: 'Measure synthesis, packing and the command',
  steps: [
    { spawn: 'compile' },
    { exec: 'npm ci', cwd: 'bench' },
    { exec: 'tsc -p bench' },
    { exec: 'node bench/out/main.js' },
  ],
});

const buildWorkflow = project.github?.tryFindWorkflow('build');
buildWorkflow?.addJob('test', {
  runsOn: ['ubuntu-latest'],
  permissions: { contents: github.workflows.JobPermission.READ },
  strategy: { failFast: false, matrix: { domain: { node: ['20', '22', '24'] } } },
  steps: [
    github.WorkflowSteps.checkout(),
    ...project
      .renderWorkflowSetup()
      .map((step) =>
        step.with?.['node-version']
          ? { ...step, with: { ...step.with, 'node-version': '${{ matrix.node }}' } }
          : step,
      ),
    { run: 'npm test' },
  ],
});
buildWorkflow?.addJob('deploy-suite', {
  runsOn: ['ubuntu-latest'],
  permissions: { contents: github.workflows.JobPermission.READ },
  steps: [
    // The upgrade tests build the first release from history.
    github.WorkflowSteps.checkout({ with: { fetchDepth: 0 } }),
    setUpClientsPython,
    ...project.renderWorkflowSetup(),
    { run: 'npm run test:deploy' },
  ],
});
buildWorkflow?.addJob('client-suite', {
  runsOn: ['ubuntu-latest'],
  permissions: { contents: github.workflows.JobPermission.READ },
  steps: [
    github.WorkflowSteps.checkout(),
    { uses: 'actions/setup-java@v4', with: { distribution: 'temurin', 'java-version': '17' } },
    setUpClientsPython,
    {
      uses: 'actions/setup-go@v5',
      with: { 'go-version': '1.26', 'cache-dependency-path': 'test/clients/go/go.sum' },
    },
    ...project.renderWorkflowSetup().filter((step) => step.uses !== setUpTerraform.uses),
    { run: 'npm run test:clients' },
  ],
});
buildWorkflow?.addJob('python-suite', {
  runsOn: ['ubuntu-latest'],
  permissions: { contents: github.workflows.JobPermission.READ },
  strategy: { failFast: false, matrix: { domain: { python: ['3.10', '3.13'] } } },
  steps: [
    github.WorkflowSteps.checkout(),
    { uses: 'actions/setup-python@v5', with: { 'python-version': '${{ matrix.python }}' } },
    ...project.renderWorkflowSetup().filter((step) => step.uses !== setUpTerraform.uses),
    { run: 'npm run ruff' },
    { run: 'npm run test:python' },
  ],
});
buildWorkflow?.addJob('lint-workflows', {
  runsOn: ['ubuntu-latest'],
  permissions: { contents: github.workflows.JobPermission.READ },
  steps: [
    github.WorkflowSteps.checkout(),
    { uses: 'actions/setup-go@v5', with: { 'go-version': '1.26', cache: false } },
    { run: 'go install github.com/rhysd/actionlint/cmd/actionlint@v1.7.12' },
    // projen's own steps do not quote their variables as ShellCheck asks.
    { run: 'actionlint -shellcheck=' },
    {
      run: 'actionlint -config-file .github/actionlint.yaml .github/workflows/*.yml',
      workingDirectory: 'examples/environments',
    },
  ],
});

// The writing wing and the reviewing wing stand on one ground. Only `testing` imports from both.
const ground = ['terraform-rules', 'datahub', 'ram', 'util'];
const cdktfCore = ['cdktf', 'constructs'];
const mayImport: Record<string, string[]> = {
  cli: ['exporter', 'importer', 'review', 'readers', 'evaluator', ...ground, 'commander', 'jsonc-parser'],
  testing: ['streams', 'grants', 'terraform', 'review', 'readers', 'evaluator', ...ground, ...cdktfCore],
  streams: ['grants', 'terraform', ...ground, ...cdktfCore],
  grants: ['terraform', ...ground, ...cdktfCore],
  terraform: [...ground, ...cdktfCore],
  exporter: ['ram', 'util'],
  importer: ['evaluator', ...ground],
  review: ['evaluator', ...ground],
  readers: ['evaluator', ...ground],
  evaluator: ground,
  'terraform-rules': ['ram', 'util'],
  datahub: ['ram', 'util'],
  ram: ['util'],
  util: [],
};
const folders = Object.keys(mayImport);
const packages = [...new Set(Object.values(mayImport).flat())].filter((one) => !folders.includes(one));
for (const [folder, allowed] of Object.entries(mayImport)) {
  const isBarred = (other: string): boolean => other !== folder && !allowed.includes(other);
  project.eslint?.addOverride({
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          paths: packages.filter(isBarred),
          // The second pattern is `src/index.ts`, through which every folder could be reached.
          patterns: [
            { regex: `^(\\.\\./)+(${folders.filter(isBarred).join('|')})(/|$)` },
            { regex: '^\\.\\.(/\\.\\.)*(/|/index)?$' },
          ],
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  });
}
project.eslint?.addOverride({
  files: [
    'examples/**/*.ts',
    'bench/**/*.ts',
    'test/deploy/app.ts',
    'test/deploy/two-stacks/*.ts',
    'test/fixtures/apps/**/*.ts',
  ],
  rules: { 'import/no-unresolved': 'off', 'import/no-extraneous-dependencies': 'off' },
});

for (const folder of ['examples', 'scripts', 'bench']) {
  new javascript.TypescriptConfig(project, {
    fileName: `${folder}/tsconfig.json`,
    extends: javascript.TypescriptConfigExtends.fromPaths(['../tsconfig.json']),
    compilerOptions: {
      noEmit: folder !== 'bench',
      rootDir: folder === 'scripts' ? '..' : '.',
      outDir: 'out',
    },
    include: [folder === 'bench' ? '*.ts' : '**/*.ts'],
    // That example is a project of its own.
    exclude: folder === 'examples' ? ['environments'] : undefined,
  });
}

project.synth();
