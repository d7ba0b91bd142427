# Set the repository variable USRC_REPOSITORY to the address of usrc's Git repository.
name: check
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    env:
      USRC_REPOSITORY: ${{ vars.USRC_REPOSITORY }}
    steps:
      - uses: actions/checkout@v4
      - id: usrc
        run: |
          head=$(git ls-remote "${USRC_REPOSITORY:?set this repository variable}" HEAD)
          echo "commit=${head:0:40}" >> "$GITHUB_OUTPUT"
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/usrc
          key: usrc-${{ runner.os }}-${{ steps.usrc.outputs.commit }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: |
          rustup update stable
          cargo install --locked --git "$USRC_REPOSITORY" --rev "${{ steps.usrc.outputs.commit }}" usrc
      - run: make all test
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: build
          path: build
