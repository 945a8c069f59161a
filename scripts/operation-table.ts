// Writes two pages of docs/reference: operations.md from the catalogue, and the tables of clients.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_LEVELS } from '../src/datahub/bundles';
import { CATALOGUE, constantName, operationsOf } from '../src/datahub/catalogue';
import { Call, CALLS, Client, CLIENTS } from '../src/datahub/clients';
import { pathOf } from '../src/datahub/resource-form';
import { groupBy } from '../src/util/collections';

const rows = CATALOGUE.map(({ name, action, resourceForm, openApi }) => {
  const [level] =
    Object.entries(PROJECT_LEVELS).find(([, all]) => all.some((one) => one.action === action)) ?? [];
  const path = pathOf(resourceForm, (part) => `<${part}>`);
  const others = operationsOf(action).filter((other) => other !== name);
  const cells = [
    name + (openApi ? ' †' : ''),
    `\`${constantName(name)}\``,
    `\`${action}\``,
    `\`${path}\``,
    level ?? '',
  ];
  return `| ${[...cells, others.join(', ')].join(' | ')} |`;
});

writeFileSync(
  join(__dirname, '../docs/reference/operations.md'),
  `<!-- Generated from src/datahub/catalogue.ts by "npm run docgen". -->

# Operations

Each resource starts with \`acs:dhs:<region>:<account>:\`. A \`*\` in it is a real character: for CreateTopic, RAM checks the
text \`topics/*\`, and not the new name. So you can allow it for all names or for none.

**Level** is the lowest \`ProjectAccessLevel\` that has the operation. Operations that share an action are allowed and
denied together. In Python, a constant that starts with \`GET_\` starts with \`OP_GET_\`. TypeScript has both.

| Operation | \`Operation.\` | Action | Resource | Level | Shares its action with |
|---|---|---|---|---|---|
${rows.join('\n')}

† From the OpenAPI of 2024-06-20, which the \`aliyun\` CLI calls. The others are from Alibaba Cloud's DataHub
access-control page of 2019-04-12. No prop names a schema version or a consumer group, so GetSchema and GetGroup cover
all of them in the named topics and project.

DataHub has more actions than these, such as \`dhs:FetchConfig\`. Grant one with
\`Operation.custom('dhs:Name', ResourceForm.TOPIC)\`.
`,
);

const MARKS: Record<Call['basis'], string> = { documented: '', assumed: ' †', unknown: ' ‡' };
const EVIDENCE: Record<Client['evidence'], string> = { run: 'Run', read: 'Read, not run' };

const tableOf = (head: readonly string[], body: readonly string[][]): string =>
  [
    `| ${head.join(' | ')} |`,
    `${'|---'.repeat(head.length)}|`,
    ...body.map((row) => `| ${row.join(' | ')} |`),
  ].join('\n');

function grantText({ grant: { construct, choice }, alsoNeeds }: Client): string {
  const grant = `\`${construct}\`${choice ? ` with \`${choice[1]}.${choice[2]}\`` : ''}`;
  const more = alsoNeeds.map(({ name }) => `\`Operation.${constantName(name)}\``);
  return more.length > 0 ? `${grant}, and a \`DataHubGrant\` with ${more.join(', ')}` : grant;
}

const undocumented = groupBy(
  CALLS.filter(({ basis }) => basis !== 'documented'),
  ({ checkedAs }) => (checkedAs ? `† We assume \`${checkedAs.action}\`.` : '‡ We do not know.'),
);

const TABLES = {
  clients: tableOf(
    ['`--client`', 'What it is', 'Grant', 'Calls', 'Evidence'],
    CLIENTS.map((client) => [
      `\`${client.name}\``,
      client.description,
      grantText(client),
      client.calls.map(({ name, basis }) => name + MARKS[basis]).join(', '),
      EVIDENCE[client.evidence],
    ]),
  ),
  calls: tableOf(
    ['Calls', 'Action'],
    [...undocumented].map(([action, calls]) => [calls.map(({ name }) => name).join(', '), action]),
  ),
};

// The rest of this page is written by hand.
const PAGE = join(__dirname, '../docs/reference/clients.md');
let page = readFileSync(PAGE, 'utf8');
for (const [name, table] of Object.entries(TABLES)) {
  const start = `<!-- The ${name}: generated from src/datahub/clients.ts by "npm run docgen". -->`;
  const from = page.indexOf(start);
  const to = page.indexOf('<!-- End of the generated table. -->', from);
  if (from < 0 || to < 0) {
    throw new Error(`${PAGE} has lost a comment around its table of ${name}. Put it back.`);
  }
  page = `${page.slice(0, from)}${start}\n\n${table}\n\n${page.slice(to)}`;
}
writeFileSync(PAGE, page);
