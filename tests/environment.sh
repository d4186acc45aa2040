# Sourced from the root: builds the release binary, and enters a virtual environment that holds the
# outside tools of tests/requirements.txt.

target="$(cargo metadata --no-deps --format-version 1 |
    python3 -c 'import json, sys; print(json.load(sys.stdin)["target_directory"])')"
venv="$target/venv"
if ! cmp -s tests/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt "$venv/requirements.txt"
fi
cargo build --release --locked
export PATH="$venv/bin:$PATH" MOXML="$target/release/moxml"
