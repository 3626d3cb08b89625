name: test

on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      # Only `pase cc` needs clang. A program that was built on IBM i needs nothing but Node.js.
      - run: sudo apt-get update && sudo apt-get install --yes clang
      - run: npm ci
      - run: npm test
