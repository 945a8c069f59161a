# Checks each pull request. Neither job needs an access key or Terraform.
name: access
on: pull_request
permissions:
  contents: read
defaults:
  run:
    # With a named shell, a command that fails before a pipe fails the step.
    shell: bash
jobs:
  # The gate. Require this check, and a review from code owners, in the rules of the main branch.
  access:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install cdktf synth
      - name: Check the snapshot
        run: npx --no-install datahub-access snapshot cdktf.out --only-datahub --check access.txt --strict | tee -a "$GITHUB_STEP_SUMMARY"
      - run: npm test

  # Tells reviewers what the pull request changes. Do not require it: it fails if the base cannot be synthesized.
  summary:
    runs-on: ubuntu-latest
    steps:
      # The checkout is the pull request merged into its base, so its first parent is the base.
      - uses: actions/checkout@v7
        with: { fetch-depth: 2 }
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install cdktf synth
      - name: Synthesize the base
        run: |
          git worktree add --detach "$RUNNER_TEMP/base" HEAD^1
          cd "$RUNNER_TEMP/base"
          npm ci
          npx --no-install cdktf synth
      - name: Compare the base with the pull request
        # A gain (exit 1) or a doubt (exit 3) is for the code owners to judge.
        run: |
          npx --no-install datahub-access diff "$RUNNER_TEMP/base/cdktf.out" cdktf.out --only-datahub --format markdown \
            >> "$GITHUB_STEP_SUMMARY" || [[ $? == [13] ]]
