// Writes docs/operations.md from the catalogue.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_LEVELS } from '../src/datahub/bundles';
import { CATALOGUE, constantName, operationsOf } from '../src/datahub/catalogue';
import { pathOf } from '../src/datahub/resource-form';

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
  join(__dirname, '../docs/operations.md'),
  `<!-- Generated from src/datahub/catalogue.ts by "npm run docgen". -->

# Operations

Each resource starts with \`acs:dhs:<region>:<account>:\`. How to read the table:

- **Resource.** For CreateTopic, RAM checks the text \`topics/*\`, with a real \`*\` in it, and not the name of the new
  topic. So you can allow an operation with a \`*\` in this column for all names at that place, or for none.
- **Level** is the lowest \`ProjectAccessLevel\` that includes the operation. An operation that a later release adds
  joins no level, and no other grant.
- **Shares its action with.** If you allow or deny GetRecords, you also allow or deny GetCursor, because RAM checks the
  same action for both.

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
