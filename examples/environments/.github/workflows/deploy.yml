# Deploys dev and then prod, but only if the access is as in access.txt.
name: deploy
on:
  push:
    branches: [main]
permissions:
  contents: read
concurrency:
  group: deploy
  # Otherwise a newer push cancels a waiting run, and a change that needs two deploys would get only one.
  queue: max
jobs:
  # A matrix has no order, so each stack has a job. Its one value names both the stack and the GitHub environment.
  dev:
    strategy:
      matrix: { stack: [dev] }
    runs-on: ubuntu-latest
    environment: ${{ matrix.stack }}
    env: &stack
      STACK: ${{ matrix.stack }}
    steps: &deploy
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - run: npm ci
      - run: npx --no-install cdktf synth
      # Two pull requests that each passed can give other access together.
      - name: Check the snapshot
        run: npx --no-install datahub-access snapshot cdktf.out --only-datahub --check access.txt --strict
      # If you declare `vars` for the review, Terraform gets the same values. They win over TF_VAR_ and .tfvars files.
      - name: Write the declared values
        run: node -p "JSON.stringify(require('./cdktf.out/stacks/$STACK/cdk.tf.json')['//']['datahub-access'].vars ?? {})" > "$RUNNER_TEMP/declared.tfvars.json"
      - name: Deploy
        run: npx --no-install cdktf deploy "$STACK" --skip-synth --ignore-missing-stack-dependencies --auto-approve --no-color --var-file "$RUNNER_TEMP/declared.tfvars.json"
        # Both the provider and the OSS backend read these two names.
        env:
          ALICLOUD_ACCESS_KEY: ${{ secrets.DEPLOY_KEY_ID }}
          ALICLOUD_SECRET_KEY: ${{ secrets.DEPLOY_KEY_SECRET }}

  prod:
    needs: dev
    strategy:
      matrix: { stack: [prod] }
    runs-on: ubuntu-latest
    environment: ${{ matrix.stack }}
    env: *stack
    steps: *deploy
