// Writes docs/operations.md from the catalogue.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CATALOGUE, operationsOf } from '../src/datahub/catalogue';
import { pathOf } from '../src/datahub/resource-form';

const rows = CATALOGUE.map(({ name, action, resourceForm, level, openApi }) => {
  const constant = name.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase();
  const path = pathOf(resourceForm, (part) => `<${part}>`);
  const others = operationsOf(action).filter((other) => other !== name);
  const cells = [
    name + (openApi ? ' †' : ''),
    `\`${constant}\``,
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

Each resource follows \`acs:dhs:<region>:<account>:\`. A \`*\` in this table is a literal character of the ARN that
RAM checks: such an operation covers all the names at that level, or none. "Level" is the least
\`ProjectAccessLevel\` that has the operation. Allowing or denying an operation does the same to those that share its
action.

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
