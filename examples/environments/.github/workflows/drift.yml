# Each night, compares each account with the code. It fails on access that drift-<stack>.txt does not approve.
name: drift
on:
  schedule:
    - cron: '17 1 * * *'
  workflow_dispatch:
permissions:
  contents: read
jobs:
  drift:
    strategy:
      fail-fast: false
      matrix: { stack: [dev, prod] }
    runs-on: ubuntu-latest
    # Its key can only read. The deploy's environment may also wait for an approval.
    environment: ${{ matrix.stack }}-export
    env:
      STACK: ${{ matrix.stack }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install cdktf synth
      - name: Export the account
        run: npx --no-install datahub-access export > "$RUNNER_TEMP/account.json"
        env:
          ALICLOUD_ACCESS_KEY: ${{ secrets.EXPORT_KEY_ID }}
          ALICLOUD_SECRET_KEY: ${{ secrets.EXPORT_KEY_SECRET }}
      - name: Check the drift
        run: npx --no-install datahub-access drift "$RUNNER_TEMP/account.json" cdktf.out --stack "$STACK" --only-datahub --check "drift-$STACK.txt"
