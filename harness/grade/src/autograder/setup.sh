#!/usr/bin/env bash
# Gradescope runs this once, as it builds the image.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

cd "${AUTOGRADER:-/autograder}/source"
chmod +x harness
if ! ./harness --version; then
    echo "This harness does not run here. Make the zip again, with --harness and the release's static program." >&2
    exit 1
fi
# The image is not built where it will run, so this only informs.
./harness doctor || echo "If there is no sandbox as a submission runs either, nothing is graded." >&2
cd - >/dev/null

# TOOLCHAIN
