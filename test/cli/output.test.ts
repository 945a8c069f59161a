import { execFileSync } from 'node:child_process';
import { allow, cli, cliJson, configWith, documentOf, file, onTopic, policy, TOPICS } from '../support/cli';

const NASTY = 'a|b`c\n| x |\r<img src=x>[l](http://e)@team\x1b[2J\x9b\u202e\\';
const hostile = policy(
  allow(['dhs:PutRecords', `dhs:${NASTY}`], [TOPICS + NASTY, `${TOPICS}a`], {
    StringEquals: { [NASTY]: NASTY },
  }),
);
const tame = policy(allow('dhs:GetTopic', `${TOPICS}a`));
const COMMANDS = [
  ['report', hostile],
  ['lint', hostile],
  ['check', hostile, ...onTopic()],
  ['diff', tame, hostile],
];

test.each(COMMANDS.map((args) => [args[0], args]))(
  '%s lets no text from a policy act as a control or as Markdown',
  async (_name, args) => {
    const [text, markdown, json] = await Promise.all(
      ['text', 'markdown', 'json'].map((format) => cli([...args, '--format', format])),
    );
    expect(text.out).toContain('\\u001b');
    for (const { out } of [text, markdown, json]) {
      expect(out.replace(/\n/g, '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    }
    expect(() => JSON.parse(json.out)).not.toThrow();

    const table = markdown.out.split('\n\n')[1].trim().split('\n');
    expect(new Set(table.map((row) => row.split('|').length)).size).toBe(1);
    expect(markdown.out.replace(/<br>|\\./g, '')).not.toMatch(/[<`[]|@team|:\/\//);
  },
);

test('colour appears only on a terminal, and only in text', async () => {
  const coloured = async (colour, ...flags) =>
    (await cli(['report', tame, ...flags], { colour })).out.includes('\x1b[');
  expect([await coloured(true), await coloured(false), await coloured(true, '--format', 'markdown')]).toEqual(
    [true, false, false],
  );
});

test('no credential is printed, not even beside a syntax error', async () => {
  const provider = {
    alicloud: [
      { access_key: 'LTAI-SECRET', secret_key: 'SECRET' },
      { alias: 'b', access_key: 'SECRET-2' },
    ],
  };
  const document = JSON.stringify(
    documentOf(allow('dhs:*', `${TOPICS}\${alicloud_ram_access_key.k.secret}\${md5('a_b.SECRET')}`)),
  ).replace(/'/g, '"');
  const config = configWith(
    { policy_document: document },
    { provider, resource: { alicloud_ram_access_key: { k: { secret: 'SECRET' } } } },
  );
  config.resource.alicloud_ram_role_policy_attachment = {
    a: { provider: 'alicloud.b', role_name: 'r', policy_name: 'x', policy_type: 'System' },
  };
  const empty = file({ resource: {} });
  for (const path of [file(config), file(JSON.stringify(config).replace('"SECRET"', 'SECRET'))]) {
    for (const args of [
      ['report', path],
      ['lint', path],
      ['diff', empty, path],
      ['check', path, '--principal', 'user/alice', ...onTopic()],
    ]) {
      for (const format of ['text', 'json']) {
        const { out, err } = await cli([...args, '--format', format]);
        expect(out + err).toMatch(/alicloud_ram_policy|alice|line 1, column/);
        expect(out + err).not.toContain('SECRET');
      }
    }
  }
});

test('a long diff is cut to fit a comment, and says so', async () => {
  const many = policy(
    allow(
      'dhs:GetTopic',
      Array.from({ length: 9000 }, (_, index) => `${TOPICS}t${index}`),
    ),
  );
  const { code, out } = await cli(['diff', tame, many, '--format', 'markdown']);
  expect([code, out.length < 65_536]).toEqual([1, true]);
  expect(out).toMatch(/\d+ more rows/);
});

test('help has examples and exits 0, and no command is bad usage', async () => {
  for (const args of [[], ['report'], ['check'], ['who-can'], ['diff'], ['snapshot'], ['lint']]) {
    expect(await cli([...args, '--help'])).toMatchObject({
      code: 0,
      out: expect.stringMatching(/Examples:\n {2}datahub-access/),
    });
  }
  expect((await cli([])).code).toBe(2);
});

test('Markdown fits a comment with its notes, and with one very long row', async () => {
  const module = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`m${index}`, {}]));
  const long = JSON.stringify(documentOf(allow('oss:*', '<'.repeat(100_000))));
  const { out } = await cli([
    'report',
    file(configWith({ policy_document: long }, { module })),
    '--format',
    'markdown',
  ]);
  expect(out.length).toBeLessThan(65_536);
  expect(out).toMatch(/user\/alice[^]*\d+ more notes/);
});

describe("a name such as o'brien", () => {
  const name = "o'b\\r`i$(e)n'); x(\"";
  const named = (user_name) => {
    const config = configWith({
      policy_document: JSON.stringify(documentOf(allow('dhs:GetTopic', `${TOPICS}a`))),
    });
    config.resource.alicloud_ram_user_policy_attachment.p.user_name = user_name;
    return file(config);
  };

  test('is one string in the construct that check suggests', async () => {
    const { grant } = await cliJson('check', named(name), ...onTopic());
    const run = new Function('PubSubGrant', 'Principal', 'PubSubMode', 'stack', `return ${grant}`);
    const Grant = function (_stack, _id, props) {
      return props;
    };
    expect(run(Grant, { user: (text) => text }, {}).principals).toEqual([name]);
  });

  test("is one word in diff's example", async () => {
    const { out } = await cli(['diff', file({ resource: {} }), named(name), '--verbose']);
    const words = execFileSync('sh', ['-c', `printf '%s\\n' ${/example: (.*)/.exec(out)![1]}`], {
      encoding: 'utf8',
    });
    expect(words.split('\n')[1]).toBe(`user/${name}`);
  });
});

test('a harmless change prints one line, and --verbose and JSON have the notes that always stand', async () => {
  const path = file(
    configWith(
      { policy_document: JSON.stringify(documentOf(allow('dhs:*', `${TOPICS}\${var.t}`))) },
      { module: { vpc: { source: 'a/b/c' } } },
    ),
  );
  const args = ['diff', path, path, '--unrelated', 'module.vpc'];
  expect((await cli(args)).out).toBe('Nothing gained.\n');
  expect((await cli([...args, '--verbose'])).out.match(/^Note: /gm)).toHaveLength(2);
  expect(JSON.parse((await cli([...args, '--format', 'json'])).out).notes).toHaveLength(2);
});

test('the same access is not both "may gain" and "may lose"', async () => {
  const withDefault = (value) =>
    file(
      configWith(
        { policy_document: JSON.stringify(documentOf(allow('dhs:PutRecords', `${TOPICS}\${var.t}`))) },
        { variable: { t: { default: value } } },
      ),
    );
  const { code, out } = await cli(['diff', withDefault('a'), withDefault('b')]);
  expect([code, out.match(/may (gain|lose|be lost)/g)]).toEqual([3, ['may gain']]);
});
