# Deploys only if the access is as in access.txt. Give the stacks a remote backend before you use it.
name: deploy
on:
  push:
    branches: [main]
permissions:
  contents: read
concurrency: deploy
jobs:
  deploy:
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix:
        # Every stack, and each after those that it refers to. Move a Deny between stacks in two deploys.
        stack: [dev, prod]
    # Each environment holds the key of its own account. Limit the environments to the main branch.
    environment: ${{ matrix.stack }}
    env:
      STACK: ${{ matrix.stack }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_wrapper: false }
      - run: npm ci
      - run: npx --no-install cdktf synth
      # This job may synthesize other stacks than a pull request did, as when two of them are merged.
      - run: npx --no-install datahub-access snapshot cdktf.out --check access.txt --strict
      # Terraform gets the values that the review had. They win over TF_VAR_ and .tfvars files.
      - run: node -p "JSON.stringify(require('./cdktf.out/stacks/$STACK/cdk.tf.json')['//']['datahub-access']?.vars ?? {})" > "$RUNNER_TEMP/declared.tfvars.json"
      - run: npx --no-install cdktf deploy "$STACK" --skip-synth --ignore-missing-stack-dependencies --auto-approve --var-file "$RUNNER_TEMP/declared.tfvars.json"
        env:
          ALIBABA_CLOUD_ACCESS_KEY_ID: ${{ secrets.DEPLOY_KEY_ID }}
          ALIBABA_CLOUD_ACCESS_KEY_SECRET: ${{ secrets.DEPLOY_KEY_SECRET }}
