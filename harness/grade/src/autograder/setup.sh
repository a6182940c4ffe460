#!/usr/bin/env bash
# Gradescope runs this once, as it builds the image.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

# TOOLCHAIN

cd "${AUTOGRADER:-/autograder}/source"
chmod +x harness
if ! ./harness --version; then
    echo "This harness does not run here. Make the zip again, with --harness and the release's static program." >&2
    exit 1
fi
